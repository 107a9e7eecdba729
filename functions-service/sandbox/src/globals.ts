// Replaces the globals that must know which run is using them.
import { lazyGlobal } from "./deno.ts";
import { fetchThroughServer } from "./fetch.ts";
import { consoleOfEachRun, log } from "./log.ts";
import { Run } from "./run.ts";
import { timers } from "./timers.ts";

const nodeProcess = lazyGlobal("process" as never) as () => Record<"stdout" | "stderr", object>;

export function replaceGlobals(): void {
  for (const [name, value] of Object.entries({ console: consoleOfEachRun(), fetch: fetchThroughServer, ...timers })) {
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
  // A worker's endless loop would go unnoticed.
  Reflect.deleteProperty(globalThis, "Worker");
}

/** The standard output carries the frames, so what a package writes there goes to the log instead. */
export function redirectProcessOutput(): void {
  for (const name of ["stdout", "stderr"] as const) {
    const write = (data: string | Uint8Array, ...rest: unknown[]) => {
      log(Run.current(), (typeof data === "string" ? data : new TextDecoder().decode(data)).trimEnd(), "info");
      (rest.find((value) => typeof value === "function") as (() => void) | undefined)?.();
      return true;
    };
    Object.assign(nodeProcess()[name], { write });
  }
}
