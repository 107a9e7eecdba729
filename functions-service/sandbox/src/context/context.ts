// Builds a script's ctx.
import { describe, ScriptRefusal, textOf } from "../failures.ts";
import { log } from "../log.ts";
import type { Run } from "../run.ts";
import { database } from "./db.ts";
import { env } from "./env.ts";
import { fetchWhole, type FetchOptions } from "./fetch.ts";
import { files } from "./files.ts";

export type Context = Record<string, unknown>;

/** Runs share it, so it is frozen. An arrow function has no prototype to hold state. */
const fail = Object.freeze((status: number, message?: string): never => {
  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw new TypeError("ctx.fail takes a status from 400 to 599, and then a message");
  }
  throw new ScriptRefusal(status, textOf(message ?? "The request was refused."));
});

/** @param functions the server's own, where a dot in a name nests it */
export function makeContext(ctx: Context, functions: string[], run: Run): void {
  const { ask } = run;
  ctx.db = database(ask, run.transactions);
  ctx.fetch = (url: unknown, options?: FetchOptions) => fetchWhole(run, url, options);
  ctx.cache = {
    get: (key: unknown) => ask("$cache.get", textOf(key)),
    set: (key: unknown, value: unknown, seconds?: number) => ask("$cache.set", textOf(key), value, seconds),
    delete: (key: unknown) => ask("$cache.delete", textOf(key)),
  };
  // Not enumerable, so that a script which returns or logs its whole ctx gives no secret away.
  Object.defineProperty(ctx, "env", { value: env, writable: true, configurable: true });
  ctx.files = files(run, false);
  ctx.mail = { send: (mail: unknown) => run.transactions.inTurn("write", () => ask("$mail", mail)) };
  ctx.fail = fail;
  for (const name of functions) {
    const path = name.split(".");
    const last = path.pop() ?? "";
    const parent = path.reduce((outer, part) => (outer[part] ??= {}) as Context, ctx);
    parent[last] = (...values: unknown[]) => ask(name, ...values);
  }
  ctx.log = (...values: unknown[]) => log(run, values.map(describe).join(" "), "info");
}
