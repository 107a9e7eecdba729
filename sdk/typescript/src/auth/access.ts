import type * as api from "../api.js";
import { type CallOptions, path } from "../http/request.js";
import { Routes } from "../http/resource.js";

export type AccountSession = api.Session;

export type ApiToken = Omit<api.ApiToken, "token">;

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
  create(token: api.ApiTokenRequest, options?: CallOptions): Promise<Required<api.ApiToken>> {
    return this.transport.send("POST", "/api/auth/tokens", { ...options, body: token });
  }

  revoke(id: string, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", path`/api/auth/tokens/${id}`, options);
  }
}
