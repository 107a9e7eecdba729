/** The WebSocket frames of RFC 6455, section 5, as a client reads and writes them. */

export const Opcode = { continuation: 0, text: 1, close: 8, ping: 9, pong: 10 } as const;

export interface Frame {
  final: boolean;
  opcode: number;
  payload: Uint8Array;
}

const LONGEST_HEADER = 10;

/** A whole message in one frame, masked as a client's must be. */
export function encodeFrame(opcode: number, payload: Uint8Array): Uint8Array {
  const lengthBytes = payload.length < 126 ? 0 : payload.length < 65_536 ? 2 : 8;
  const frame = new Uint8Array(6 + lengthBytes + payload.length);
  const header = new DataView(frame.buffer);
  header.setUint8(0, 0x80 | opcode);
  header.setUint8(1, 0x80 | (lengthBytes === 0 ? payload.length : lengthBytes === 2 ? 126 : 127));
  if (lengthBytes === 2) {
    header.setUint16(2, payload.length);
  } else if (lengthBytes === 8) {
    header.setBigUint64(2, BigInt(payload.length));
  }
  const mask = crypto.getRandomValues(new Uint8Array(4));
  frame.set(mask, 2 + lengthBytes);
  frame.set(
    payload.map((byte, index) => byte ^ (mask[index % 4] ?? 0)),
    6 + lengthBytes,
  );
  return frame;
}

/** Cuts a server's bytes into frames, wherever the chunks happen to end. */
export class FrameReader {
  #chunks: Uint8Array[] = [];
  #held = 0;
  #needed = 2;

  *read(chunk: Uint8Array): Generator<Frame> {
    this.#chunks.push(chunk);
    this.#held += chunk.length;
    while (this.#held >= this.#needed) {
      const bytes = this.#join();
      const header = new DataView(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, LONGEST_HEADER));
      const size = header.getUint8(1) & 0x7f;
      const start = size < 126 ? 2 : size === 126 ? 4 : LONGEST_HEADER;
      this.#needed = bytes.length < start ? start : start + lengthOf(header, size);
      if (bytes.length >= this.#needed) {
        const payload = bytes.subarray(start, this.#needed);
        this.#chunks = [bytes.subarray(this.#needed)];
        this.#held -= this.#needed;
        this.#needed = 2;
        yield { final: header.getUint8(0) >= 0x80, opcode: header.getUint8(0) & 0x0f, payload };
      }
    }
  }

  #join(): Uint8Array {
    const [first] = this.#chunks;
    if (first?.length === this.#held) {
      return first;
    }
    const bytes = new Uint8Array(this.#held);
    let offset = 0;
    for (const chunk of this.#chunks) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    this.#chunks = [bytes];
    return bytes;
  }
}

function lengthOf(header: DataView, size: number): number {
  return size < 126 ? size : size === 126 ? header.getUint16(2) : Number(header.getBigUint64(2));
}
