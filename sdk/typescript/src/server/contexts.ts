import type { Account } from "../api.js";
import type { AnyTables } from "../records/shapes.js";
import type { ScriptDatabase } from "./database.js";
import type { Env, ScriptBus, ScriptCache, ScriptFetch, ScriptFiles, ScriptMail } from "./services.js";
import type { InScript, Schema } from "./values.js";
import type { ScriptWorkflows, Steps } from "./workflows.js";

/** What every script has. `Tables` is what `plinth types` writes. */
export interface Context<Tables extends Schema<Tables> = AnyTables> {
  /** The signed-in account behind the request or the write. */
  readonly user: Account | null;
  readonly db: ScriptDatabase<Tables>;
  readonly env: Env;
  readonly mail: ScriptMail;
  readonly files: ScriptFiles;
  readonly cache: ScriptCache;
  readonly fetch: ScriptFetch;
  readonly bus: ScriptBus;
  readonly workflows: ScriptWorkflows;
  readonly log: (...values: unknown[]) => void;
  /** Ends the script with this status, from 400 to 599. */
  readonly fail: (status: number, message?: string) => never;
}

/** A route may return a `Response`. Anything else that it returns is the JSON body of a 200. */
export interface RouteContext<
  Tables extends Schema<Tables> = AnyTables,
  Params extends string = string,
> extends Context<Tables> {
  /** With the exact bytes of the body. As in `headers`, `authorization` and `cookie` are withheld. */
  readonly request: Request;
  /** The path's `:name` segments. */
  readonly params: Record<Params, string>;
  /** A repeated parameter is an array. */
  readonly query: Record<string, string | string[] | undefined>;
  readonly headers: Record<string, string | undefined>;
  /** Parsed if it is JSON, and otherwise text. */
  readonly body: unknown;
}

export type WriteKind = "create" | "update" | "delete";

/** A record as a hook is shown it. */
export type HookRecord<Tables extends Schema<Tables>, Name extends keyof Tables> = {
  [Field in keyof Tables[Name]["record"] as Exclude<Field, "expand">]: InScript<Tables[Name]["record"][Field]>;
};

/** A before-hook changes the write by setting the fields of `record`. */
export interface BeforeHookContext<
  Tables extends Schema<Tables> = AnyTables,
  Name extends keyof Tables = keyof Tables,
  Kind extends WriteKind = WriteKind,
> extends Context<Tables> {
  /** In a create, only the fields that were given. */
  readonly record: Kind extends "create" ? Partial<HookRecord<Tables, Name>> : HookRecord<Tables, Name>;
  readonly previous: Kind extends "create" ? null : Readonly<HookRecord<Tables, Name>>;
}

export interface AfterHookContext<
  Tables extends Schema<Tables> = AnyTables,
  Name extends keyof Tables = keyof Tables,
  Kind extends WriteKind = WriteKind,
> extends Context<Tables> {
  readonly record: Readonly<HookRecord<Tables, Name>>;
  readonly previous: Kind extends "create" ? null : Readonly<HookRecord<Tables, Name>>;
}

export interface CronContext<Tables extends Schema<Tables> = AnyTables> extends Context<Tables> {
  /** `scheduledAt` is null in a run that an admin asked for. */
  readonly job: { name: string; run: string; scheduledAt: string | null };
}

export interface WorkflowContext<Tables extends Schema<Tables> = AnyTables, Input = unknown>
  extends Context<Tables>, Steps {
  readonly input: Input;
  readonly run: { id: string; workflow: string };
}
