// ctx.files
import type { Run } from "../run.ts";
import { ChunkReader, streamFromServer } from "../streams.ts";

interface Download {
  stream: number;
  headers: Record<string, string>;
}

interface Details {
  filename?: unknown;
  type?: unknown;
}

export function files(run: Run, asAdmin: boolean): object {
  const onRecord = (kind: "read" | "write", name: string, ...values: unknown[]) =>
    run.transactions.inTurn(kind, () => run.ask(name, asAdmin, ...values));
  return {
    asAdmin: () => files(run, true),
    sign: (id: unknown, options?: object) => onRecord("read", "$files.sign", id, options ?? {}),

    async get(id: unknown) {
      const { stream, headers } = (await onRecord("read", "$files.get", id)) as Download;
      return new Response(streamFromServer(run, stream), { headers });
    },

    async put(body: unknown, details: Details = {}) {
      if (typeof details !== "object") throw new TypeError("The second argument of ctx.files.put is { filename }");
      const content = contentOf(body);
      const filename = details.filename ?? (body instanceof File ? body.name : undefined);
      // Every string would be text/plain, whatever the file's name says.
      const type = details.type ?? (typeof body === "string" ? undefined : content.headers.get("content-type"));
      const stream = run.session.streams.offer(run, new ChunkReader(content.body ?? new Blob([]).stream()));
      const id = await run.ask("$files.stage", asAdmin, stream, { ...details, filename, type });
      return onRecord("write", "$files.create", id);
    },
  };
}

/** `Response` would take any other value too, and store it as "[object Object]". */
function contentOf(body: unknown): Request | Response {
  if (body instanceof Response || body instanceof Request) {
    if (body.bodyUsed) throw new TypeError("The body for ctx.files.put has been read already");
    return body;
  }
  const kinds = [ArrayBuffer, Blob, FormData, ReadableStream, URLSearchParams];
  if (typeof body === "string" || ArrayBuffer.isView(body) || kinds.some((kind) => body instanceof kind)) {
    return new Response(body as BodyInit);
  }
  throw new TypeError(
    "ctx.files.put takes text, bytes, a Blob, a stream, a Request, or a Response of the global fetch",
  );
}
