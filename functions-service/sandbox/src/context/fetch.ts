// ctx.fetch: one call for JSON or text, whose answer is read whole. It needs none of the web APIs.
import { core } from "../deno.ts";
import { parseExactly } from "../numbers.ts";
import type { Run } from "../run.ts";

export interface FetchOptions {
  method?: string;
  headers?: Record<string, unknown>;
  body?: object | string | number | boolean | null;
}

interface Whole {
  url: string;
  status: number;
  headers: Record<string, string>;
}

export async function fetchWhole(run: Run, url: unknown, options: FetchOptions = {}): Promise<object> {
  const { method = "GET", headers = {}, body } = options;
  const isJson = typeof body === "object" && body !== null;
  const typed = Object.keys(headers).some((name) => name.toLowerCase() === "content-type");
  const request = {
    url: String(url),
    method,
    headers: isJson && !typed ? { ...headers, "content-type": "application/json" } : headers,
  };
  const sent = core.encode(isJson ? jsonOf(body) : String(body ?? ""));
  const answer = await run.call("$fetch.whole", [request], sent);
  const response = answer.value as Whole;
  return {
    url: response.url,
    status: response.status,
    ok: response.status >= 200 && response.status < 300,
    headers: { ...response.headers, get: (name: string) => response.headers[name.toLowerCase()] ?? null },
    text: () => Promise.resolve(core.decode(answer.bytes)),
    json: () => Promise.try(parseExactly, core.decode(answer.bytes)),
  };
}

/** These would become `{}`, or a list of numbered bytes, in silence. */
function jsonOf(body: object): string {
  const kind = Object.prototype.toString.call(body).slice("[object ".length, -1);
  if (ArrayBuffer.isView(body) || /^(ArrayBuffer|Blob|File|FormData|ReadableStream|URLSearchParams)$/.test(kind)) {
    throw new TypeError(`ctx.fetch sends JSON or text. Use the global fetch for a ${kind}`);
  }
  return JSON.stringify(body);
}
