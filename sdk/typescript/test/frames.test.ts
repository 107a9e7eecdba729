import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { encodeFrame, FrameReader, Opcode } from "../src/socket/frames.js";

const payloads = fc
  .constantFrom(0, 1, 125, 126, 127, 65_535, 65_536, 70_000)
  .map((length) => Uint8Array.from({ length }, (_, index) => index * 7));

/** The frame as a server would send it. */
function unmasked(frame: Uint8Array, length: number): Buffer {
  const start = frame.length - length;
  const header = Buffer.from(frame.subarray(0, start - 4));
  header.writeUInt8(header.readUInt8(1) ^ 0x80, 1);
  return Buffer.concat([
    header,
    frame.subarray(start).map((byte, index) => byte ^ (frame[start - 4 + (index % 4)] ?? 0)),
  ]);
}

test("frames of every length are read back, wherever the chunks end", () => {
  const cuts = fc.infiniteStream(fc.constantFrom(1, 2, 3, 9, 100, 70_000));
  fc.assert(
    fc.property(fc.array(payloads, { maxLength: 4 }), cuts, (sent, sizes) => {
      let bytes = Buffer.concat(sent.map((payload) => unmasked(encodeFrame(Opcode.text, payload), payload.length)));
      const reader = new FrameReader();
      const read = [];
      while (bytes.length > 0) {
        const size = sizes.next().value as number;
        read.push(...reader.read(bytes.subarray(0, size)));
        bytes = bytes.subarray(size);
      }
      assert.deepEqual(
        read.map(({ payload }) => Uint8Array.from(payload)),
        sent,
      );
    }),
    { seed: 1, numRuns: 40 },
  );
});
