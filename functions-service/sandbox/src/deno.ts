// All that the sandbox takes from Deno besides web APIs. `core` is internal to Deno, which is one reason why its version
// is pinned. The public equivalents, in node:process and node:async_hooks, would add a fifth to each process's memory.

interface AsyncVariable<T> {
  /** Gives the context to go back to. */
  enter(value: T): unknown;
  get(): T | undefined;
}

interface Core {
  AsyncVariable: new <T>() => AsyncVariable<T>;
  setAsyncContext(context: unknown): void;
  queueNextTick(tick: { callback: () => void }): void;
  setUnhandledPromiseRejectionHandler(handler: (promise: unknown, reason: unknown) => boolean): void;
  setReportExceptionCallback(handler: (thrown: unknown) => void): void;
  createTimer(callback: () => void, delay: unknown, values: undefined, repeats: boolean, keepsAlive: boolean): object;
  cancelTimer(timer: object): void;
  evalContext(code: string, name: string): [value: unknown, failure: unknown];
  encode(text: string): Uint8Array<ArrayBuffer>;
  decode(bytes: Uint8Array): string;
}

interface Internals {
  core: Core;
  Console: new (print: (text: string, level: number) => void) => Console;
}

declare const Deno: Record<symbol, Internals> & {
  internal: symbol;
  stdin: { read(into: Uint8Array): Promise<number | null> };
  stdout: { writeSync(bytes: Uint8Array): number };
  exit: (status: number) => never;
};

export type Bytes = Uint8Array<ArrayBuffer>;

export const { stdin, stdout, exit } = Deno;
export const { core, Console } = Deno[Deno.internal] as Internals;

/** Calls back once no promise job is ready to run. */
export function afterMicrotasks(callback: () => void): void {
  core.queueNextTick({ callback });
}

/** Takes a global as it is now, without making Deno load it before it is used. */
export function lazyGlobal<Name extends keyof typeof globalThis>(name: Name): () => (typeof globalThis)[Name] {
  const holder = Object.defineProperty({}, name, Object.getOwnPropertyDescriptor(globalThis, name) ?? {});
  return () => (holder as typeof globalThis)[name];
}
