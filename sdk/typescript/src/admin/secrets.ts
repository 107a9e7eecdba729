import type { CallOptions } from "../http/request.js";
import { Routes } from "../http/resource.js";

/** Secrets are named by their fingerprints. */
export interface SecretStatus {
  current?: string;
  previous?: string;
  previousNeeded: boolean;
}

export interface KeyRotation {
  startedAt: string;
  finishedAt?: string;
  step: number;
  steps: number;
  subject: string;
  /** Rows or events of the present step. */
  done: number;
  total: number;
  reencrypted: number;
  /** Values that open under neither key. */
  unreadable: number;
  firstUnreadable: string[];
}

export interface SecretsStatus {
  encryptionKey: SecretStatus & {
    state: "none" | "steady" | "waiting" | "running" | "finished";
    inUse: string[];
    rotation?: KeyRotation;
  };
  jwtSecret: SecretStatus & { previousNeededUntil?: string };
}

/** The rotation of `ENCRYPTION_KEY` and `JWT_SECRET`. */
export class Secrets extends Routes {
  status(options?: CallOptions): Promise<SecretsStatus> {
    return this.transport.send("GET", "/api/admin/secrets", options);
  }
}
