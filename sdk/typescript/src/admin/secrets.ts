import type * as api from "../api.js";
import type { CallOptions } from "../http/request.js";
import { Routes } from "../http/resource.js";

/** Secrets are named by their fingerprints. */
export type SecretStatus = Pick<api.EncryptionKey, "current" | "previous" | "previousNeeded">;

export type KeyRotation = api.KeyRotation;

export type SecretsStatus = api.SecretsStatus;

/** The rotation of `ENCRYPTION_KEY` and `JWT_SECRET`. */
export class Secrets extends Routes {
  status(options?: CallOptions): Promise<SecretsStatus> {
    return this.transport.send("GET", "/api/admin/secrets", options);
  }
}
