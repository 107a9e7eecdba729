// Turns a function's code into something to call.
import { core } from "./deno.ts";
import { explain, type Failure } from "./failures.ts";
import { redirectProcessOutput } from "./globals.ts";
import { forbidImports, lockDown } from "./lockdown.ts";
import { BODY_NAME, placeOf, takeSourceMap } from "./places.ts";

export type Handler = (ctx: object) => unknown;

const AsyncFunction = (async () => {}).constructor as new (...parts: string[]) => Handler;
const EXPORTS = /\bexport\s*(?:[{*]|(?:default|const|let|var|async|function|class)\b)/;

/** `export` is a syntax error in a function body, so no code is both a body and a module. */
export async function load(code: string): Promise<Handler | Failure> {
  try {
    // This refuses code that closes its own function, but what it makes has no name in stack traces.
    new AsyncFunction("ctx", `"use strict";${code}`);
  } catch (mistake) {
    return EXPORTS.test(code) ? loadModule(code) : { message: String(mistake), line: await lineOfMistake(code) };
  }
  if (/\bimport\b/.test(code)) await forbidImports();
  const body = core.evalContext(`(async function (ctx) {"use strict";${code}\n})`, BODY_NAME)[0] as Handler;
  lockDown(body);
  return body;
}

async function loadModule(code: string): Promise<Handler | Failure> {
  try {
    if (/\bstd(out|err)\b/.test(code)) redirectProcessOutput();
    const handler = (await importText(takeSourceMap(code))).default;
    return typeof handler === "function"
      ? (handler as Handler)
      : { message: "A module needs a function as its default export" };
  } catch (thrown) {
    const failure = explain(thrown);
    return { ...failure, message: withoutDenosAdvice(failure.message) };
  }
}

/** The function constructor names no line, but the module loader does. The code is only parsed, never run. */
function lineOfMistake(code: string): Promise<number> {
  return importText(`throw null; async function body(ctx) {${code}\n}`).then(
    () => 1,
    (mistake: unknown) => placeOf(mistake)?.line ?? 1,
  );
}

async function importText(code: string): Promise<{ default?: unknown }> {
  const address = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  try {
    return (await import(address)) as { default?: unknown };
  } finally {
    URL.revokeObjectURL(address);
  }
}

/** Deno's messages quote the code, and suggest flags and commands that a user of Plinth does not have. */
function withoutDenosAdvice(message: string): string {
  const [first = ""] = message.replace("TypeError: SyntaxError", "SyntaxError").split("\n");
  return /^TypeError: (Import "|invalid URL: relative|Requires (read|import) access|.*--no-(npm|remote))/.test(first)
    ? `It imports ${/"[^"]*"/.exec(first)?.[0] ?? "a file"}, which is not in it. Bundle the module first`
    : first.replace(/,? run again with .*/, "");
}
