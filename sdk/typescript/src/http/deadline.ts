import { PlinthError } from "../errors.js";

/** Runs work that ends when the caller's signal aborts or the time is up, whether or not the work itself notices. */
export async function withDeadline<Result>(
  signal: AbortSignal | undefined,
  timeoutMs: number,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const timeout = new AbortController();
  const either = signal ? AbortSignal.any([signal, timeout.signal]) : timeout.signal;
  const expire = () => {
    timeout.abort(new PlinthError({ code: "NO_ANSWER", message: `Plinth did not answer within ${timeoutMs} ms.` }));
  };
  const timer = timeoutMs > 0 && timeoutMs < 2 ** 31 ? setTimeout(expire, timeoutMs) : undefined;
  const finished = new AbortController();
  try {
    return await new Promise<Result>((resolve, reject) => {
      either.addEventListener("abort", () => reject(either.reason as Error), { signal: finished.signal });
      work(either).then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
    finished.abort();
  }
}
