import { type CallOptions, patient, type RequestOptions } from "./request.js";
import type { Transport } from "./transport.js";

export interface DownloadOptions extends CallOptions {
  /** Called as the body is read, with the bytes so far. */
  onProgress?: ((bytes: number) => void) | undefined;
}

/** Gives the response as soon as it begins. The signal also aborts the reading of its body. */
export async function download(transport: Transport, route: string, options: RequestOptions & DownloadOptions = {}) {
  const response = await transport.exchange("GET", route, patient(options), (begun) => Promise.resolve(begun));
  let bytes = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      bytes += chunk.length;
      options.onProgress?.(bytes);
      output.enqueue(chunk);
    },
  });
  return new Response(response.body?.pipeThrough(counter, options.signal && { signal: options.signal }), response);
}
