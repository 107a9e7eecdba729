// Lines for the functions' log.
import { Console } from "./deno.ts";
import { explain, shorten } from "./failures.ts";
import { Kind, send } from "./frames.ts";
import { Run } from "./run.ts";
import { Abandoned } from "./session.ts";

const ERROR_LEVEL = 3;

let outsideRuns: Console | undefined;

export function log(run: Run | undefined, text: string, level: "info" | "error"): void {
  if (run && !run.session.isOver) {
    run.ask("$log", shorten(text), level).catch(() => {});
  } else {
    send(Kind.Log, 0, 0, JSON.stringify({ text: shorten(text), level }));
  }
}

/** For a rejection that nothing handled, such as that of a write which was not awaited. */
export function logUnhandled(thrown: unknown): void {
  const session = Run.current()?.session;
  if (session?.cutShort && (thrown instanceof Abandoned || (thrown as Error | null)?.name === "AbortError")) return;
  send(Kind.Log, 0, 0, JSON.stringify({ failure: explain(thrown) }));
}

/** Each run has a console of its own behind this one, since counters, groups and timers are state. */
export function consoleOfEachRun(): Console {
  const methods = Object.entries(console).filter(([, value]) => typeof value === "function");
  const delegates = methods.map(([name]) => [
    name,
    (...values: unknown[]) => {
      const run = Run.current();
      const own = run ? (run.console ??= consoleOf(run)) : (outsideRuns ??= consoleOf(undefined));
      (Reflect.get(own, name) as ((...values: unknown[]) => void) | undefined)?.(...values);
    },
  ]);
  return Object.fromEntries(delegates) as Console;
}

function consoleOf(run: Run | undefined): Console {
  return new Console((text, level) => log(run, text.trimEnd(), level === ERROR_LEVEL ? "error" : "info"));
}
