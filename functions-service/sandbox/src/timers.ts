// Timers that end with their run. A throw in a timer's callback fails the session.
import { core, lazyGlobal } from "./deno.ts";
import { Run } from "./run.ts";

interface Started {
  /** What the script is given. Its numeric value is the timer's id. */
  handle: unknown;
  cancel: () => void;
}

const node = {
  setTimeout: lazyGlobal("setTimeout"),
  setInterval: lazyGlobal("setInterval"),
  clearTimeout: lazyGlobal("clearTimeout"),
};

const cancellers = new Map<number, () => void>();
let lastId = 0;

export const timers = {
  setTimeout: (callback: unknown, delay?: number, ...values: unknown[]) => schedule(false, callback, delay, values),
  setInterval: (callback: unknown, delay?: number, ...values: unknown[]) => schedule(true, callback, delay, values),
  clearTimeout: clear,
  clearInterval: clear,
};

function schedule(repeats: boolean, callback: unknown, delay: number | undefined, values: unknown[]): unknown {
  if (typeof callback !== "function") throw new TypeError("A timer's first argument is a function");
  const run = Run.current();
  const fire = () => {
    if (!repeats) clear(handle);
    try {
      Reflect.apply(callback, undefined, values);
    } catch (thrown) {
      if (!run) throw thrown;
      run.session.fail(thrown);
    }
  };
  const start = Object.isFrozen(globalThis) ? startNumbered : startAsNodeDoes;
  const { handle, cancel } = start(run ? () => run.enter(fire) : fire, delay, repeats);
  const stop = () => clear(handle);
  const forget = run?.session.onEnd(stop);
  if (run) (run.timers ??= new Set()).add(stop);
  cancellers.set(Number(handle), () => {
    run?.timers?.delete(stop);
    forget?.();
    cancel();
  });
  if (run?.session.isOver) clear(handle);
  return handle;
}

function clear(handle: unknown): void {
  cancellers.get(Number(handle))?.();
  cancellers.delete(Number(handle));
}

/** For a function body, whose runs would share the prototype of a timer object. */
function startNumbered(fire: () => void, delay: number | undefined, repeats: boolean): Started {
  const timer = core.createTimer(fire, delay, undefined, repeats, true);
  return { handle: ++lastId, cancel: () => core.cancelTimer(timer) };
}

/** For a module, whose packages may call a timer's `unref`. */
function startAsNodeDoes(fire: () => void, delay: number | undefined, repeats: boolean): Started {
  const handle = (repeats ? node.setInterval() : node.setTimeout())(fire, delay);
  return { handle, cancel: () => node.clearTimeout()(handle) };
}
