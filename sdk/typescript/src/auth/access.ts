import { type CallOptions, path } from "../http/request.js";
import { Routes } from "../http/resource.js";

export interface AccountSession {
  id: string;
  current: boolean;
  address?: string | null;
  userAgent?: string | null;
  createdAt: string;
  refreshedAt: string;
  expiresAt: string;
}

export interface ApiToken {
  id: string;
  name: string;
  createdAt: string;
  expiresAt: string;
}

/** Where the signed-in account is signed in. */
export class Sessions extends Routes {
  list(options?: CallOptions): Promise<AccountSession[]> {
    return this.transport.items("/api/auth/sessions", options);
  }

  revoke(id: string, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", path`/api/auth/sessions/${id}`, options);
  }

  revokeOthers(options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", "/api/auth/sessions", options);
  }
}

/** The API tokens of the signed-in account. */
export class ApiTokens extends Routes {
  list(options?: CallOptions): Promise<ApiToken[]> {
    return this.transport.items("/api/auth/tokens", options);
  }

  /** `expiresIn` is a time such as `30d`. The answer has the token itself, this once. */
  create(token: { name: string; expiresIn?: string }, options?: CallOptions): Promise<ApiToken & { token: string }> {
    return this.transport.send("POST", "/api/auth/tokens", { ...options, body: token });
  }

  revoke(id: string, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", path`/api/auth/tokens/${id}`, options);
  }
}
