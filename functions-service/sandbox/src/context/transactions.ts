// ctx.db.transaction. The server puts every database call of a run into the transaction that the run has open. So what is
// not part of that transaction waits here until it has ended, which also keeps a run from waiting for its own locks.
import { core } from "../deno.ts";
import type { Ask } from "../run.ts";

/** One call of a transaction's callback. */
export interface Attempt {
  readonly owner: Transactions;
  isOpen: boolean;
  writes: number;
}

type Callback = (attempt: Attempt) => unknown;

const current = new core.AsyncVariable<Attempt>();

/** Those of one run. */
export class Transactions {
  readonly #ask: Ask;
  /** Settles when the last transaction that was begun has ended. There is none while none is open. */
  #last: Promise<void> | undefined;

  constructor(ask: Ask) {
    this.#ask = ask;
  }

  /** The attempt whose callback is executing, through any awaits and timers. */
  get attempt(): Attempt | undefined {
    const attempt = current.get();
    return attempt?.owner === this ? attempt : undefined;
  }

  /** Makes a call that uses the database: in its transaction if it has one, and else once none is open. */
  inTurn<T>(kind: "read" | "write", call: () => Promise<T>, attempt = this.attempt): Promise<T> {
    if (!attempt) return this.#last ? this.#last.then(call) : call();
    if (!attempt.isOpen) {
      return Promise.reject(new Error("The transaction has ended. Await all that its callback does with the database"));
    }
    if (kind === "write") attempt.writes++;
    return call();
  }

  run(callback: Callback, outer = this.attempt): Promise<unknown> {
    if (outer) return this.inTurn("read", () => this.#join(callback, outer), outer);
    const ended = Promise.withResolvers<undefined>();
    const result = this.inTurn("write", () => this.#untilDecided(callback));
    this.#last = ended.promise;
    return result.finally(() => {
      if (this.#last === ended.promise) this.#last = undefined;
      ended.resolve(undefined);
    });
  }

  async #untilDecided(callback: Callback): Promise<unknown> {
    const isOwn = await this.#ask("$db.begin");
    for (;;) {
      const attempt: Attempt = { owner: this, isOpen: true, writes: 0 };
      const [outcome] = await Promise.allSettled([isOwn ? within(attempt, callback) : this.#join(callback, attempt)]);
      attempt.isOpen = false;
      if (outcome.status === "fulfilled") {
        if (!isOwn || !(await this.#ask("$db.end", true))) return outcome.value;
      } else if (!isOwn || !(await this.#ask("$db.end", false).catch(() => false))) {
        throw outcome.reason;
      }
    }
  }

  /** Its writes cannot be undone alone, so if it fails after one, the transaction around it may not commit. */
  async #join(callback: Callback, attempt: Attempt): Promise<unknown> {
    const { writes } = attempt;
    try {
      return await within(attempt, callback);
    } catch (thrown) {
      if (attempt.isOpen && attempt.writes > writes) await this.#ask("$db.rollbackOnly");
      throw thrown;
    }
  }
}

function within(attempt: Attempt, callback: Callback): Promise<unknown> {
  const outer = current.enter(attempt);
  try {
    return Promise.try(callback, attempt);
  } finally {
    core.setAsyncContext(outer);
  }
}
