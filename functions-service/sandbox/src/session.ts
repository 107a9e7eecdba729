// One task from the server: the function, called on each of some contexts in turn.
import { makeContext, type Context } from "./context/context.ts";
import { watchRecord } from "./context/record.ts";
import { runWorkflow } from "./context/steps.ts";
import { afterMicrotasks, type Bytes } from "./deno.ts";
import { explain, refusalError, type Refusal } from "./failures.ts";
import { flush, Kind, NO_BYTES, send } from "./frames.ts";
import { addRequest, respond } from "./http.ts";
import type { Handler } from "./load.ts";
import { parseExactly } from "./numbers.ts";
import { Run } from "./run.ts";
import { OfferedStreams } from "./streams.ts";

/** A list of records goes on for this long before the server is told that it is moving. */
const PROGRESS_MILLIS = 50;

export interface Task {
  style: "PLAIN" | "BEFORE_HOOK" | "ROUTE" | "WORKFLOW";
  /** The names of what `ctx` has besides its built-in parts. */
  functions: string[];
  contexts: Context[];
}

export interface Answer {
  value: unknown;
  bytes: Bytes;
}

interface Call {
  index: number;
  name: string;
  values: unknown[];
  bytes: Bytes | undefined;
  abandonable?: boolean;
}

interface Waiting {
  resolve: (answer: Answer) => void;
  reject: (reason: unknown) => void;
  site: Error | undefined;
  abandonable: boolean;
}

/** Why a call that was still waiting failed when its session ended. */
export class Abandoned extends Error {
  override readonly name = "AbortError";
}

export const sessions = new Map<number, Session>();

export class Session {
  readonly #waiting = new Map<number, Waiting>();
  #calls = 0;
  /** How many calls must be answered before the session ends. */
  #unanswered = 0;
  /** Calls of `ctx` take effect in order. The server does not wait for a `ctx.fetch`, so those after it wait here. */
  #fetching: number | undefined;
  readonly #behindFetch: { number: number; post: () => void }[] = [];
  #outcome: { json: string; bytes: Bytes } | undefined;
  #endings: Set<() => void> | undefined;
  #streams: OfferedStreams | undefined;
  #over = false;
  /** Whether the server, or its client, has stopped waiting. What then fails in the script is not worth a log line. */
  cutShort = false;

  constructor(readonly id: number) {
    sessions.set(id, this);
  }

  get isOver(): boolean {
    return this.#over;
  }

  get streams(): OfferedStreams {
    return (this.#streams ??= new OfferedStreams(this));
  }

  async start(handler: Handler, { style, functions, contexts }: Task, body: Bytes): Promise<void> {
    try {
      const results = [];
      let reportedAt = Date.now();
      for (const [index, ctx] of contexts.entries()) {
        if (this.#over) return;
        if (index > 0 && Date.now() - reportedAt > PROGRESS_MILLIS) {
          // The time limit is for one record.
          send(Kind.Progress, this.id);
          flush();
          reportedAt = Date.now();
        }
        const run = new Run(this, index);
        makeContext(ctx, functions, run);
        const edits = style === "BEFORE_HOOK" ? watchRecord(ctx) : undefined;
        if (style === "ROUTE") addRequest(ctx, body, this);
        const returned = await run.enter(() => (style === "WORKFLOW" ? runWorkflow(ctx, handler) : handler(ctx)));
        if (style === "ROUTE" && isResponse(returned)) {
          const { head, bytes } = await run.enter(() => respond(returned, this));
          this.#conclude(`{"response":${JSON.stringify(head)}}`, bytes);
          return;
        }
        results.push((JSON.stringify(edits ? edits() : returned) as string | undefined) ?? "null");
        run.timers?.forEach((stop) => stop());
      }
      this.#conclude(`{"results":[${results.join()}]}`);
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  fail(thrown: unknown): void {
    this.#conclude(JSON.stringify({ failure: explain(thrown, this.id) }));
  }

  /** Once the session is over, this never settles, so that a script cannot go on by catching errors. */
  call({ index, name, values, bytes, abandonable = false }: Call): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#over) return;
      const number = ++this.#calls;
      const json = JSON.stringify({ index, name, values });
      const post = () => {
        send(Kind.Call, this.id, number, json, bytes);
        if (name === "$fetch.whole") this.#fetching = number;
      };
      if (this.#isFetching() && !abandonable) this.#behindFetch.push({ number, post });
      else post();
      this.#waiting.set(number, { resolve, reject, site: name === "$log" ? undefined : new Error(), abandonable });
      if (!abandonable) this.#unanswered++;
    });
  }

  answer(number: number, json: string, bytes: Bytes): void {
    const call = this.#waiting.get(number);
    if (!call) return;
    this.#waiting.delete(number);
    const { value, refusal } = parseExactly(json) as { value?: unknown; refusal?: Refusal };
    if (refusal) {
      call.reject(refusalError(refusal, this.id, call.site, call.abandonable ? TypeError : Error));
    } else {
      call.resolve({ value, bytes });
    }
    if (!call.abandonable) this.#unanswered--;
    if (number === this.#fetching) this.#postWaiting();
    if (this.#outcome) this.#finishWhenIdle();
  }

  /** Gives a function that takes the listener off again. */
  onEnd(listener: () => void): () => void {
    const endings = (this.#endings ??= new Set());
    endings.add(listener);
    return () => endings.delete(listener);
  }

  /** Stops all that the script left running. */
  end(): void {
    this.#over = true;
    sessions.delete(this.id);
    for (const call of this.#waiting.values()) {
      if (call.abandonable) call.reject(new Abandoned("The function ended before this fetch or stream did."));
    }
    this.#waiting.clear();
    this.#endings?.forEach((listener) => listener());
  }

  #postWaiting(): void {
    this.#fetching = undefined;
    for (let next; !this.#isFetching() && (next = this.#behindFetch.shift());) {
      try {
        next.post();
      } catch (tooLarge) {
        this.#waiting.get(next.number)?.reject(tooLarge);
        this.#waiting.delete(next.number);
        this.#unanswered--;
      }
    }
  }

  #isFetching(): boolean {
    return this.#fetching !== undefined;
  }

  #conclude(json: string, bytes = NO_BYTES): void {
    this.#outcome ??= { json, bytes };
    this.#finishWhenIdle();
  }

  /** A promise job that is ready may yet make another call. */
  #finishWhenIdle(): void {
    afterMicrotasks(() => {
      if (this.#over || this.#unanswered > 0 || !this.#outcome) return;
      try {
        send(Kind.Result, this.id, 0, this.#outcome.json, this.#outcome.bytes);
      } catch (tooLarge) {
        send(Kind.Result, this.id, 0, JSON.stringify({ failure: { message: (tooLarge as Error).message } }));
      }
      this.end();
    });
  }
}

/** The first test keeps the web APIs from being loaded for a script that returns plain data. */
function isResponse(value: unknown): value is Response {
  return typeof (value as Partial<Response> | null)?.arrayBuffer === "function" && value instanceof Response;
}
