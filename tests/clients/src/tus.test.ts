import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { test } from "node:test";
import { Upload, type UploadOptions } from "tus-js-client";
import { admin, url } from "./server.js";

const content = randomBytes(3_000_000);
const options: UploadOptions = {
  endpoint: `${url}/api/files/tus`,
  headers: admin,
  metadata: { filename: "füße.bin", filetype: "video/mp4" },
};

/** Sends the first chunk and stops, as a closed tab does. Gives the upload's URL. */
function interruptedUpload(): Promise<string> {
  return new Promise((resolve, reject) => {
    const upload: Upload = new Upload(content, {
      ...options,
      chunkSize: 1_000_000,
      onError: reject,
      onChunkComplete: () => {
        upload.abort().then(() => {
          resolve(upload.url ?? "");
        }, reject);
      },
    });
    upload.start();
  });
}

/** Gives the offset of each request that carried bytes. */
function resume(uploadUrl: string): Promise<number[]> {
  const offsets: number[] = [];
  return new Promise((resolve, reject) => {
    new Upload(content, {
      ...options,
      uploadUrl,
      onError: reject,
      onBeforeRequest: (request) => {
        if (request.getMethod() === "PATCH") {
          offsets.push(Number(request.getHeader("Upload-Offset")));
        }
      },
      onSuccess: () => {
        resolve(offsets);
      },
    }).start();
  });
}

await test("tus-js-client resumes an interrupted upload", async () => {
  const uploadUrl = await interruptedUpload();
  const id = uploadUrl.slice(uploadUrl.lastIndexOf("/") + 1);

  assert.deepEqual(await resume(uploadUrl), [1_000_000]);

  const record = await fetch(`${url}/api/files/${id}`, { headers: admin });
  const file = (await record.json()) as Record<string, unknown>;
  assert.equal(file.filename, "füße.bin");
  assert.equal(file.mimetype, "video/mp4");
  assert.equal(file.sha256, createHash("sha256").update(content).digest("hex"));
  const asset = await fetch(`${url}/api/assets/${id}`, { headers: admin });
  assert.ok(content.equals(Buffer.from(await asset.arrayBuffer())));
});
