import type * as api from "../api.js";
import type { AnyRecord } from "../records/shapes.js";
import type { Rule } from "../schema/definitions.js";

interface Stamped extends AnyRecord {
  createdAt: string;
  updatedAt: string;
}

/** An account as admins list it. Its `password` can be written, and never read. */
export interface User extends Stamped {
  id: string;
  email: string;
  isAdmin: boolean;
  emailVerified: boolean;
  role: number | null;
}

export interface Role extends Stamped {
  id: number;
  name: string;
  description: string | null;
}

export type HookEvent =
  "beforeCreate" | "beforeUpdate" | "beforeDelete" | "afterCreate" | "afterUpdate" | "afterDelete";

interface Script extends Stamped {
  id: number;
  code: string;
  timeoutMs: number;
  isEnabled: boolean;
}

export interface Hook extends Script {
  name: string;
  database: string;
  collection: string;
  event: HookEvent;
  priority: number;
  /** For after-hooks: it runs inside the write, and can refuse it. */
  inTransaction: boolean;
}

export interface CustomRoute extends Script {
  /** Served at `/api<path>`. */
  path: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  rule: Rule;
  /** In the answer to a save: why it, or another route, will never run. */
  warnings?: string[];
}

export type ScriptLogLine = api.ScriptLogLine;

export type AuditEntry = api.AuditEntry;
