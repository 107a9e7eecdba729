// Byte streams between a script and the server. Each side gives a chunk only when the other asks for one.
import { afterMicrotasks, core, type Bytes } from "./deno.ts";
import { explain } from "./failures.ts";
import { Kind, NO_BYTES, send } from "./frames.ts";
import type { Run } from "./run.ts";
import type { Session } from "./session.ts";

const CHUNK = 256 * 1024;

/** A stream that the server has offered under this id. */
export function streamFromServer(run: Run, id: number): ReadableStream<Bytes> {
  return new ReadableStream({
    type: "bytes",
    async pull(controller) {
      const { value: last, bytes } = await run.callWhileRunning("$stream.read", [id]);
      if (bytes.length > 0) controller.enqueue(bytes);
      if (last) {
        controller.close();
        controller.byobRequest?.respond(0);
      }
    },
    cancel: () => void run.call("$stream.cancel", [id]),
  });
}

/** Reads a script's stream in chunks. Small pieces that are ready together make one chunk, and none waits for the next. */
export class ChunkReader {
  readonly #reader: ReadableStreamDefaultReader<unknown>;
  #reading: Promise<ReadableStreamReadResult<unknown>> | undefined;
  #rest = NO_BYTES;
  ended = false;

  constructor(stream: ReadableStream<unknown>) {
    this.#reader = stream.getReader();
  }

  /** @param waits whether to wait for the first byte */
  async next(waits: boolean): Promise<Bytes> {
    const parts: Bytes[] = [];
    let size = 0;
    let pause: Promise<undefined> | undefined;
    while (size < CHUNK && !this.ended) {
      if (this.#rest.length === 0) {
        this.#reading ??= this.#reader.read();
        const read = await (waits && size === 0
          ? this.#reading
          : Promise.race([
              // What came before a failure is still delivered. The next call meets the failure again.
              waits ? this.#reading.catch(() => undefined) : this.#reading,
              (pause ??= new Promise((resolve) => afterMicrotasks(() => resolve(undefined)))),
            ]));
        if (!read) break;
        this.#reading = undefined;
        this.ended = read.done;
        this.#rest = read.done ? NO_BYTES : bytesOf(read.value);
      }
      // Copied, since a script may fill the same buffer again.
      const part = this.#rest.slice(0, CHUNK - size);
      this.#rest = this.#rest.subarray(part.length);
      parts.push(part);
      size += part.length;
    }
    return concatenate(parts, size);
  }

  cancel(): void {
    this.#reader.cancel().catch(() => {});
  }
}

/** The streams that one session's script has offered to the server. */
export class OfferedStreams {
  readonly #session: Session;
  readonly #open = new Map<number, { reader: ChunkReader; run: Run; closed: (whole: boolean) => void }>();
  #count = 0;

  constructor(session: Session) {
    this.#session = session;
    session.onEnd(() => this.#open.forEach((_, id) => this.cancel(id)));
  }

  /** @param closed is told whether the server read the stream to its end */
  offer(run: Run, reader: ChunkReader, closed: (whole: boolean) => void = () => {}): number {
    this.#open.set(++this.#count, { reader, run, closed });
    return this.#count;
  }

  async pull(id: number): Promise<void> {
    const stream = this.#open.get(id);
    if (!stream) return;
    const { reader, run, closed } = stream;
    try {
      const bytes = await run.enter(() => reader.next(true));
      if (!this.#open.has(id)) return;
      send(Kind.Chunk, this.#session.id, id, JSON.stringify({ last: reader.ended }), bytes);
      if (!reader.ended) return;
    } catch (thrown) {
      if (!this.#open.has(id)) return;
      send(Kind.Chunk, this.#session.id, id, JSON.stringify({ failure: explain(thrown, this.#session.id) }));
      reader.cancel();
    }
    this.#open.delete(id);
    closed(reader.ended);
  }

  cancel(id: number): void {
    const stream = this.#open.get(id);
    this.#open.delete(id);
    stream?.run.enter(() => {
      stream.reader.cancel();
      stream.closed(false);
    });
  }
}

function bytesOf(piece: unknown): Bytes {
  if (typeof piece === "string") return core.encode(piece);
  if (piece instanceof ArrayBuffer) return new Uint8Array(piece);
  if (ArrayBuffer.isView(piece)) return new Uint8Array(piece.buffer as ArrayBuffer, piece.byteOffset, piece.byteLength);
  throw new TypeError("A body's stream must give bytes or strings");
}

function concatenate(parts: Bytes[], size: number): Bytes {
  if (parts[0]?.length === size) return parts[0];
  const whole = new Uint8Array(size);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
