import { hasCode, PlinthError } from "../errors.js";
import { filterText } from "../filter.js";
import { keyOf } from "../records/shapes.js";
import type { EventHandler, RecordEvent, SubscribeOptions } from "./events.js";

export interface WireEvent {
  id: string;
  action: RecordEvent["action"];
  ackId?: string;
  data: object;
}

/** With this many events waiting for a slow handler, the rest wait on the server. */
const MOST_WAITING = 1_000;

/** One subscription across connections: how far it has come, and the calls to its handlers. */
export class Feed {
  /** The last event that was handled. */
  position: string | undefined;
  stopped = false;
  readonly #subject: object;
  readonly #handler: EventHandler<object>;
  readonly #options: SubscribeOptions<object>;
  readonly #running = new Set<Promise<void>>();
  #last: Promise<void> = Promise.resolve();
  /** The last event that was received, which may be ahead of the position. */
  #since: string | undefined;
  #needsSnapshot: boolean;
  #gap: PlinthError | undefined;

  constructor(collection: string, handler: EventHandler<object>, options: SubscribeOptions<object>) {
    const { group, window, id } = options;
    this.#subject = {
      collection,
      group,
      window,
      id: id === undefined ? id : keyOf(id),
      filter: filterText(options.filter),
    };
    this.#handler = handler;
    this.#options = options;
    this.#since = this.position = options.since;
    this.#needsSnapshot = options.onSnapshot !== undefined;
  }

  get isBehind(): boolean {
    return this.#options.group === undefined && this.#running.size >= MOST_WAITING;
  }

  get hasAnswersDue(): boolean {
    return this.#options.group !== undefined && this.#running.size > 0;
  }

  /** The keys of its SUBSCRIBE message. */
  request(): object {
    return { ...this.#subject, since: this.#since, snapshot: this.#needsSnapshot };
  }

  subscribed(position: string): void {
    const gap = this.#gap;
    this.#gap = undefined;
    this.reached(position);
    if (gap !== undefined) {
      const { onGap, onSnapshot } = this.#options;
      this.#inTurn(() => (onGap || onSnapshot ? onGap?.() : this.report(gap)));
    }
  }

  /** Everything up to here has been received, also events that the filter left out. */
  reached(position: string): void {
    if (this.#options.group === undefined) {
      this.#since = position;
      this.#inTurn(() => (this.position = position));
    } else {
      // The server keeps a group's place.
      this.#since = undefined;
    }
  }

  snapshot(records: object[]): void {
    this.#needsSnapshot = false;
    this.#inTurn(() => this.#options.onSnapshot?.(records));
  }

  /** @param settle tells the server whether a group's event was handled */
  deliver({ id, action, data, ackId }: WireEvent, settle: (ackId: string, handled: boolean) => void): void {
    const handle = () => this.#handler({ id, action, record: data });
    if (ackId === undefined) {
      this.#since = id;
      this.#inTurn(async () => {
        await this.#attempt(handle);
        this.position = id;
      });
    } else if (!this.stopped) {
      this.#track(this.#attempt(handle).then((handled) => settle(ackId, handled)));
    }
  }

  /** Whether it can go on from now after this error. One that has not begun must have a way to learn of the gap. */
  skips(error: PlinthError, begun: boolean): boolean {
    const told = begun || this.#options.onGap !== undefined || this.#options.onSnapshot !== undefined;
    if (!hasCode(error, "GAP") || !told || this.#gap !== undefined) {
      return false;
    }
    this.#gap = error;
    this.#since = undefined;
    this.#needsSnapshot = this.#options.onSnapshot !== undefined;
    return true;
  }

  /** Resolves when the calls that have been received so far are over. */
  async idle(): Promise<void> {
    await Promise.all(this.#running);
  }

  report(error: unknown): void {
    try {
      (this.#options.onError ?? console.error)(error);
    } catch (failure) {
      console.error(failure);
    }
  }

  #inTurn(call: () => unknown): void {
    this.#last = this.#last.then(async () => {
      if (!this.stopped) {
        await this.#attempt(call);
      }
    });
    this.#track(this.#last);
  }

  #track(call: Promise<void>): void {
    this.#running.add(call);
    void call.then(() => this.#running.delete(call));
  }

  async #attempt(call: () => unknown): Promise<boolean> {
    try {
      await call();
      return true;
    } catch (error) {
      this.report(error);
      return false;
    }
  }
}
