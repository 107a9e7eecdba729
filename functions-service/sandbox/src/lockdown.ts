// The runs of a function body share one realm, since making one costs far more than a small hook. So nothing that they
// share may hold state: whatever a script can reach without its ctx is frozen, and what cannot be frozen is taken away.
import { lazyGlobal } from "./deno.ts";
import { ScriptRefusal } from "./failures.ts";
import { logUnhandled } from "./log.ts";
import { ExactDecimal } from "./numbers.ts";

const names = (list: string) => list.split(/\s+/) as (keyof typeof globalThis)[];

const KEPT =
  names(`AggregateError Array ArrayBuffer AsyncDisposableStack Atomics BigInt BigInt64Array BigUint64Array Boolean
  DataView Date DisposableStack Error EvalError FinalizationRegistry Float16Array Float32Array Float64Array Function Infinity Int16Array
  Int32Array Int8Array Intl Iterator JSON Map Math NaN Number Object Promise Proxy RangeError ReferenceError Reflect
  RegExp Set SharedArrayBuffer String SuppressedError Symbol SyntaxError Temporal TypeError URIError Uint16Array Uint32Array Uint8Array
  Uint8ClampedArray WeakMap WeakRef WeakSet decodeURI decodeURIComponent encodeURI encodeURIComponent escape globalThis
  isFinite isNaN parseFloat parseInt undefined unescape
  clearInterval clearTimeout console fetch queueMicrotask setInterval setTimeout`);

/** These lead to each other, so all are loaded and frozen when a script first touches one. Most hooks never do. */
const WEB =
  names(`AbortController AbortSignal Blob ByteLengthQueuingStrategy CompressionStream CountQueuingStrategy Crypto
  CryptoKey CustomEvent DOMException DecompressionStream Event EventTarget File FormData Headers QuotaExceededError
  ReadableByteStreamController ReadableStream ReadableStreamBYOBReader ReadableStreamBYOBRequest
  ReadableStreamDefaultController ReadableStreamDefaultReader Request Response SubtleCrypto TextDecoder TextDecoderStream
  TextEncoder TextEncoderStream TransformStream TransformStreamDefaultController URL URLPattern URLSearchParams
  WebAssembly WritableStream WritableStreamDefaultController WritableStreamDefaultWriter atob btoa crypto structuredClone`);

const frozen = new WeakSet<object>();

/** A module that a body imported would be shared by its runs. */
export async function forbidImports(): Promise<void> {
  const specifier = "node:module";
  const { registerHooks } = (await import(specifier)) as { registerHooks: (hooks: object) => void };
  registerHooks({
    resolve() {
      throw new Error("Only a module can import; this code is a function body");
    },
  });
}

export function lockDown(body: unknown): void {
  const web = new Map(WEB.map((name) => [name, lazyGlobal(name)]));
  const clock = { now: performance.now.bind(performance), timeOrigin: performance.timeOrigin };
  // Deno replaces this global at its first use.
  queueMicrotask(() => {});
  const kept = new Set<unknown>(KEPT);
  for (const name of Reflect.ownKeys(globalThis)) {
    if (!kept.has(name)) Reflect.deleteProperty(globalThis, name);
  }
  // It is an EventTarget, whose listeners are state.
  Object.setPrototypeOf(globalThis, Object.prototype);
  // Deno tells of a listener's throw through the global's dispatchEvent, and ends the process unless that gives false.
  const dispatchEvent = (event: Partial<ErrorEvent>) => {
    if (event.type === "error") logUnhandled(event.error);
    return false;
  };
  Object.assign(globalThis, { performance: clock, dispatchEvent });

  let webIsFrozen = false;
  for (const [name, value] of web) {
    Object.defineProperty(globalThis, name, {
      get(): unknown {
        if (!webIsFrozen) {
          webIsFrozen = true;
          freezeWeb(Array.from(web.values(), (load): unknown => load()));
        }
        return value();
      },
    });
  }

  // RegExp.$1 and its like hold the last match that anyone made.
  for (const name of Object.getOwnPropertyNames(RegExp)) {
    if (Object.getOwnPropertyDescriptor(RegExp, name)?.get !== undefined) Reflect.deleteProperty(RegExp, name);
  }

  const shadowed = [
    allowShadowing(Object.prototype, ["constructor", "hasOwnProperty", "toLocaleString", "toString", "valueOf"]),
    [Error, RangeError, SyntaxError, TypeError].map((type) =>
      allowShadowing(type.prototype, ["constructor", "message", "name", "toString"]),
    ),
  ];
  freezeDeeply([globalThis, body, ExactDecimal, ScriptRefusal, shadowed, languageSpecimens()]);
}

/** Freezes a value and all that it leads to. */
function freezeDeeply(root: unknown): void {
  const reached = new Set<unknown>([root]);
  for (const value of reached) {
    if (Object(value) !== value || frozen.has(value as object)) continue;
    frozen.add(Object.freeze(value as object));
    reached.add(Object.getPrototypeOf(value));
    for (const name of Reflect.ownKeys(value as object)) {
      const property: { value?: unknown; get?: unknown; set?: unknown } =
        Object.getOwnPropertyDescriptor(value, name) ?? {};
      reached.add(property.value).add(property.get).add(property.set);
    }
  }
}

function freezeWeb(values: unknown[]): void {
  Reflect.deleteProperty(URL, "createObjectURL");
  const specimens = [
    new Headers().keys(),
    new FormData().keys(),
    new URLSearchParams().keys(),
    new ReadableStream().values(),
  ];
  freezeDeeply([values, crypto.subtle, specimens.map((specimen): unknown => Object.getPrototypeOf(specimen))]);
}

/** No global leads to the prototypes of these. */
function languageSpecimens(): unknown[] {
  const helpers = Iterator as unknown as { concat?(): unknown; zip?(all: []): unknown };
  return [
    async function () {},
    function* () {},
    async function* () {},
    [].values(),
    ""[Symbol.iterator](),
    "".matchAll(/./g),
    new Map().values(),
    new Set().values(),
    [].values().map((item) => item),
    Iterator.from({ next: () => ({ done: true, value: undefined }) }),
    helpers.concat?.(),
    helpers.zip?.([]),
    segmentsOfNothing(),
  ];
}

function segmentsOfNothing(): unknown[] {
  const segments = new Intl.Segmenter().segment("");
  return [segments, segments[Symbol.iterator]()];
}

/** A frozen property cannot be shadowed by assignment, as in `error.name = "Mine"`. An accessor can allow it. */
function allowShadowing(prototype: object, properties: string[]): unknown[] {
  return properties.map((name) => {
    const value: unknown = Reflect.get(prototype, name);
    Object.defineProperty(prototype, name, {
      get: () => value,
      set(this: object, own: unknown) {
        Object.defineProperty(this, name, { value: own, writable: true, enumerable: true, configurable: true });
      },
    });
    return value;
  });
}
