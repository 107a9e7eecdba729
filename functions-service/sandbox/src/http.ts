// A route's Request and Response.
import type { Context } from "./context/context.ts";
import { core, type Bytes } from "./deno.ts";
import { Kind, NO_BYTES, send } from "./frames.ts";
import { Run } from "./run.ts";
import type { Session } from "./session.ts";
import { ChunkReader } from "./streams.ts";

interface Head {
  status: number;
  headers: [string, string][];
}

const aborters = new WeakMap<Session, AbortController>();

/** The server puts the request's line in `ctx.request`, and leaves `ctx.body` out if that is the bytes as text. */
export function addRequest(ctx: Context, body: Bytes, session: Session): void {
  const { method, url } = ctx.request as { method: string; url: string };
  const headers = { ...(ctx.headers as Record<string, string>) };
  if (!("body" in ctx)) defineLazily(ctx, "body", true, () => core.decode(body));
  defineLazily(ctx, "request", false, () => {
    const aborter = new AbortController();
    aborters.set(session, aborter);
    session.onEnd(() => {
      if (session.cutShort) aborter.abort();
    });
    return new Request(url, { method, headers, body: body.length > 0 ? body : null, signal: aborter.signal });
  });
}

/** A body that is ready goes with the result. Any other is streamed, and this then settles when the stream has ended. */
export async function respond(response: Response, session: Session): Promise<{ head: Head | null; bytes: Bytes }> {
  if (response.status < 200) throw new TypeError("A route's Response needs a status from 200 to 599");
  if (response.bodyUsed) throw new TypeError("The body of the Response has been read already");
  const head: Head = { status: response.status, headers: [...response.headers] };
  // eslint-disable-next-line no-control-regex -- Headers lets these through, and HTTP does not.
  const unsendable = head.headers.find(([, value]) => /[\0-\x08\n-\x1f\x7f]/.test(value));
  if (unsendable) throw new TypeError(`The header ${unsendable[0]} holds a control character`);
  const reader = response.body && new ChunkReader(response.body);
  const bytes = reader ? await reader.next(false) : NO_BYTES;
  if (!reader || reader.ended) return { head, bytes };
  await new Promise<void>((resolve) => {
    const id = session.streams.offer(Run.current() as Run, reader, (whole) => {
      if (!whole) {
        session.cutShort = true;
        aborters.get(session)?.abort();
      }
      resolve();
    });
    send(Kind.Head, session.id, id, JSON.stringify(head), bytes);
  });
  return { head: null, bytes: NO_BYTES };
}

function defineLazily(ctx: Context, name: string, enumerable: boolean, make: () => unknown): void {
  const set = (value: unknown) => {
    Object.defineProperty(ctx, name, { value, enumerable, writable: true, configurable: true });
    return value;
  };
  Object.defineProperty(ctx, name, { get: () => set(make()), set, enumerable, configurable: true });
}
