// The pipes to the server. Frame.java describes the format and each kind.
import { afterMicrotasks, core, stdin, stdout, type Bytes } from "./deno.ts";

export const enum Kind {
  Load,
  Environment,
  Start,
  Answer,
  Pull,
  Cancel,
  Abort,
  Ping,
  Loaded,
  Progress,
  Call,
  Head,
  Chunk,
  Result,
  Log,
  Pong,
}

export interface Frame {
  kind: Kind;
  session: number;
  ref: number;
  json: string;
  bytes: Bytes;
}

export const NO_BYTES: Bytes = new Uint8Array(0);
/** For a frame's JSON, and again for its bytes. */
export const MOST_BYTES = 16 * 1024 * 1024;

const HEADER = 17;
const BUFFER = 64 * 1024;
const LONGEST_DELAY_MILLIS = 1;

const output = new Uint8Array(BUFFER);
const outputView = new DataView(output.buffer);
let buffered = 0;
let bufferedSince = 0;
/** Whether frames that came together are being handled. What they cause is written together. */
let gathering = false;

/** Frames that are ready together share one write. */
export function send(kind: Kind, session: number, ref = 0, json = "", bytes = NO_BYTES): void {
  const text = json === "" ? NO_BYTES : core.encode(json);
  if (text.length > MOST_BYTES || bytes.length > MOST_BYTES) throw new RangeError("It gave more than 16 MB");
  if (buffered + HEADER > BUFFER) flush();
  if (buffered === 0) {
    bufferedSince = Date.now();
    afterMicrotasks(flushUnlessGathering);
  }
  outputView.setUint8(buffered, kind);
  outputView.setUint32(buffered + 1, session);
  outputView.setUint32(buffered + 5, ref);
  outputView.setUint32(buffered + 9, text.length);
  outputView.setUint32(buffered + 13, bytes.length);
  buffered += HEADER;
  append(text);
  append(bytes);
  // Keeps one call's long computation from holding back what others have sent.
  if (buffered > 0 && Date.now() - bufferedSince > LONGEST_DELAY_MILLIS) flush();
}

export function flush(): void {
  writeAll(output.subarray(0, buffered));
  buffered = 0;
}

function flushUnlessGathering(): void {
  if (!gathering) flush();
}

function append(bytes: Bytes): void {
  if (buffered + bytes.length <= BUFFER) {
    output.set(bytes, buffered);
    buffered += bytes.length;
  } else {
    flush();
    writeAll(bytes);
  }
}

function writeAll(bytes: Bytes): void {
  for (let done = 0; done < bytes.length;) done += stdout.writeSync(bytes.subarray(done));
}

/** Ends when the server closes the pipe. */
export async function receive(handle: (frame: Frame) => void): Promise<void> {
  const usual = new Uint8Array(BUFFER);
  let input = usual;
  let filled = 0;
  for (let count; (count = await stdin.read(input.subarray(filled))) !== null;) {
    filled += count;
    const view = new DataView(input.buffer);
    let at = 0;
    let needed = 0;
    let since = Date.now();
    while (filled - at >= HEADER) {
      const bytesAt = at + HEADER + view.getUint32(at + 9);
      const end = bytesAt + view.getUint32(at + 13);
      if (end > filled) {
        needed = end - at;
        break;
      }
      handle({
        // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- The server sends only these.
        kind: view.getUint8(at),
        session: view.getUint32(at + 1),
        ref: view.getUint32(at + 5),
        json: core.decode(input.subarray(at + HEADER, bytesAt)),
        bytes: end === bytesAt ? NO_BYTES : input.slice(bytesAt, end),
      });
      at = end;
      // Each call goes as far as it can before the next, so that one that has computed for long can give its result.
      if (at < filled) {
        gathering = true;
        await new Promise<void>((resolve) => afterMicrotasks(resolve));
        if (Date.now() - since > LONGEST_DELAY_MILLIS) {
          flush();
          since = Date.now();
        }
      }
    }
    if (gathering) afterMicrotasks(flush);
    gathering = false;
    if (at > 0 || needed > input.length) {
      const next = needed > BUFFER ? new Uint8Array(needed) : usual;
      next.set(input.subarray(at, filled));
      input = next;
      filled -= at;
    }
  }
}
