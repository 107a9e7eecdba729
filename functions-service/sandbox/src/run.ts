import { Transactions } from "./context/transactions.ts";
import { core, type Bytes } from "./deno.ts";
import type { Answer, Session } from "./session.ts";

/** Asks the server for something, and gives its answer. A refusal is thrown. */
export type Ask = (name: string, ...values: unknown[]) => Promise<unknown>;

const current = new core.AsyncVariable<Run>();

/** One call of the function: a request, a job's run, or a hook on one record. */
export class Run {
  /** Made on first use. */
  console: Console | undefined;

  /** What clears each of its timers. */
  timers: Set<() => void> | undefined;

  constructor(
    readonly session: Session,
    /** Its place among the session's runs. */
    readonly index: number,
  ) {}

  /** The run whose code is executing, through any awaits and timers. There is none while a module loads. */
  static current(): Run | undefined {
    return current.get();
  }

  enter<T>(work: () => T): T {
    const outer = current.enter(this);
    try {
      return work();
    } finally {
      core.setAsyncContext(outer);
    }
  }

  /** The session does not end before the answer has come, whether or not the script waits for it. */
  readonly ask: Ask = (name, ...values) => this.call(name, values).then((answer) => answer.value);

  /** Every call that uses the database goes through its `inTurn`. */
  readonly transactions = new Transactions(this.ask);

  /** As `ask`, with bytes in both directions. */
  call(name: string, values: unknown[], bytes?: Bytes): Promise<Answer> {
    return this.session.call({ index: this.index, name, values, bytes });
  }

  /** As `call`, for what is given up when the session ends. It then fails, and refusals are TypeErrors, as in `fetch`. */
  callWhileRunning(name: string, values: unknown[], bytes?: Bytes): Promise<Answer> {
    return this.session.call({ index: this.index, name, values, bytes, abandonable: true });
  }
}
