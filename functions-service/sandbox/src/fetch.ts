// The standard fetch, carried out by the server. Deno's own has no leave to reach the network.
import { lazyGlobal, type Bytes } from "./deno.ts";
import { Run } from "./run.ts";
import { streamFromServer } from "./streams.ts";

/** As in a browser, a script cannot set these. */
const FORBIDDEN_HEADERS =
  /^(accept-encoding|connection|content-length|expect|host|keep-alive|te|trailer|transfer-encoding|upgrade)$/;
const WITHOUT_BODY = [204, 205, 304];

const localFetch = lazyGlobal("fetch")();
let requests = 0;

interface Head {
  url: string;
  status: number;
  statusText: string;
  headers: [string, string][];
  redirected: boolean;
  body: number;
}

export async function fetchThroughServer(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const run = Run.current();
  if (!run) throw new TypeError("fetch works only while the function is being called, and not while its module loads");
  const request = new Request(input, init);
  if (request.url.startsWith("data:")) return localFetch(request);

  const { method, redirect, signal } = request;
  const body = request.body ? await request.bytes() : undefined;
  signal.throwIfAborted();
  const id = ++requests;
  const headers = [...request.headers].filter(([name]) => !FORBIDDEN_HEADERS.test(name));
  const asked = { id, url: strictUrl(request.url), method, headers: Object.fromEntries(headers), redirect };
  const head = await new Promise<Head>((resolve, reject) => {
    signal.addEventListener("abort", () => {
      reject(signal.reason as Error);
      void run.call("$fetch.abort", [id]);
    });
    run.callWhileRunning("$fetch.open", [asked], body).then((answer) => resolve(answer.value as Head), reject);
  });
  return toResponse(head, streamFromServer(run, head.body), request);
}

function toResponse(head: Head, received: ReadableStream<Bytes>, { method, signal }: Request): Response {
  const headers = new Headers(head.headers);
  const encoding = headers.get("content-encoding");
  let body: ReadableStream<Bytes> | null = received;
  if (method === "HEAD" || WITHOUT_BODY.includes(head.status)) {
    void received.cancel();
    body = null;
  } else if (encoding === "gzip" || encoding === "deflate") {
    headers.delete("content-encoding");
    headers.delete("content-length");
    body = received.pipeThrough(new DecompressionStream(encoding));
  }
  const response = new Response(body && abortable(body, signal), { ...head, headers });
  return Object.defineProperties(response, { url: { value: head.url }, redirected: { value: head.redirected } });
}

/** Fails with the signal's own reason, and not with the server's word that the request was aborted. */
function abortable(body: ReadableStream<Bytes>, signal: AbortSignal): ReadableStream<Bytes> {
  const reader = body.getReader();
  return new ReadableStream<Bytes>(
    {
      start: (controller) => signal.addEventListener("abort", () => controller.error(signal.reason)),
      async pull(controller) {
        const { done, value } = await reader.read();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: (reason) => reader.cancel(reason),
    },
    { highWaterMark: 0 },
  );
}

/** A URL may hold characters, such as `|`, that the server's stricter parser takes only when they are escaped. */
function strictUrl(address: string): string {
  const url = new URL(address);
  const target = (url.pathname + url.search).replace(/[[\]\\^`{|}]|%(?![\da-f]{2})/gi, encodeURIComponent);
  const credentials = url.username || url.password ? `${url.username}:${url.password}@` : "";
  return `${url.protocol}//${credentials}${url.host}${target}`;
}
