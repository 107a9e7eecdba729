import type * as api from "../api.js";
import { type CallOptions, path } from "../http/request.js";
import { Routes } from "../http/resource.js";

export type SecretName = api.SecretName;

/** What scripts read as `ctx.env`. A value can be set, and never read back. */
export class ScriptSecrets extends Routes {
  list(options?: CallOptions): Promise<SecretName[]> {
    return this.transport.items("/api/functions/secrets", options);
  }

  async set(name: string, value: string, options?: CallOptions): Promise<void> {
    const body: api.SecretValue = { value };
    await this.transport.send("PUT", path`/api/functions/secrets/${name}`, { ...options, body });
  }

  async delete(name: string, options?: CallOptions): Promise<void> {
    await this.transport.send("DELETE", path`/api/functions/secrets/${name}`, options);
  }
}
