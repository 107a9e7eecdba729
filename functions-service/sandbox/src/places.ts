// Finds where in the user's own files an error arose.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { core } from "./deno.ts";

export interface Place {
  file?: string;
  line: number;
}

/** What stack traces call a function body. */
export const BODY_NAME = "plinth:script";
const IN_BODY = /\bplinth:script:(\d+):/;
const IN_MODULE = /\bblob:[^\s)]+:(\d+):(\d+)/g;
const SOURCE_MAP_COMMENT = "//# sourceMappingURL=";
const INLINE = /^data:application\/json;(?:charset=utf-8;)?base64,([\w+/=]*)$/i;

let encodedMap: string | undefined;
let map: TraceMap | undefined;

/** Keeps a module's inline source map for the first error, and gives the code without it. */
export function takeSourceMap(code: string): string {
  const at = code.lastIndexOf(SOURCE_MAP_COMMENT);
  const address = code.slice(at + SOURCE_MAP_COMMENT.length).trimEnd();
  if (at < 0 || /[\s"'`]/.test(address)) return code;
  encodedMap = INLINE.exec(address)?.[1];
  return code.slice(0, at);
}

/** The innermost frame of the user's code. A frame in an npm package counts only if there is no other. */
export function placeOf(thrown: unknown): Place | undefined {
  const stack = thrown instanceof Error ? (thrown.stack ?? "") : "";
  const inBody = IN_BODY.exec(stack);
  if (inBody) return { line: Number(inBody[1]) };
  const places = Array.from(stack.matchAll(IN_MODULE), ([, line, column]) => original(Number(line), Number(column)));
  return places.find((place) => !place.file?.includes("node_modules/")) ?? places[0];
}

function original(line: number, column: number): Place {
  try {
    if (encodedMap !== undefined) {
      map ??= new TraceMap(core.decode(Uint8Array.fromBase64(encodedMap)));
      const found = originalPositionFor(map, { line, column: column - 1 });
      if (found.source !== null) return { file: found.source, line: found.line };
    }
  } catch {
    // A broken map must not hide the error that is being reported.
  }
  return { line };
}
