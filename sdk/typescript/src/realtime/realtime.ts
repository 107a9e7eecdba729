import { isPassing, type PlinthError } from "../errors.js";
import { withDeadline } from "../http/deadline.js";
import { errorOf, type Message } from "../socket/connection.js";
import type { Link, LinkListener } from "../socket/link.js";
import type { Sockets } from "../socket/sockets.js";
import type { EventHandler, SubscribeOptions, Subscription } from "./events.js";
import { Feed, type WireEvent } from "./feed.js";

export type ConnectionState = "closed" | "connecting" | "open";

interface RealtimeMessage extends Message {
  ref?: string;
  collection: string;
  group?: string;
  subscription?: string;
  position: string;
  positions?: Record<string, string>;
  items: object[];
  events: WireEvent[];
}

const RETRY_DELAY_MS = 1_000;

/** The subscriptions of one client. They share a socket, which is open while there are any. */
export class Realtime {
  readonly #sockets: Sockets;
  readonly #watchers = new Set<(state: ConnectionState) => void>();
  /** Those that have yet to begin have the means to say how that went. */
  readonly #feeds = new Map<Feed, { resolve(): void; reject(error: unknown): void } | undefined>();
  /** On the present connection: by the `ref` of a SUBSCRIBE that is not answered, and by the server's id. */
  readonly #asked = new Map<string, Feed>();
  readonly #served = new Map<string, Feed>();
  #link: Link | undefined;
  #state: ConnectionState = "closed";
  #connections = 0;
  #requests = 0;

  constructor(sockets: Sockets) {
    this.#sockets = sockets;
  }

  get state(): ConnectionState {
    return this.#state;
  }

  /** Gives the function that ends it. */
  onStateChange(watcher: (state: ConnectionState) => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  async subscribe<Row extends object>(table: string, handler: EventHandler<Row>, options: SubscribeOptions<Row> = {}) {
    const feed = new Feed(table, handler as EventHandler<object>, options as SubscribeOptions<object>);
    const unsubscribe = () => {
      options.signal?.removeEventListener("abort", unsubscribe);
      void this.#stop(feed);
    };
    try {
      options.signal?.addEventListener("abort", unsubscribe);
      await withDeadline(options.signal, options.timeoutMs ?? this.#sockets.timeoutMs, () => this.#begin(feed));
    } catch (error) {
      unsubscribe();
      throw error;
    }
    const subscription: Subscription = {
      unsubscribe,
      get position() {
        return feed.position;
      },
      get active() {
        return !feed.stopped;
      },
    };
    return subscription;
  }

  /** Ends every subscription, and resolves once the groups' handlers that are under way have been acknowledged. */
  async close(): Promise<void> {
    await Promise.all([...this.#feeds.keys()].map((feed) => this.#stop(feed)));
  }

  #begin(feed: Feed): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#feeds.set(feed, { resolve, reject });
      if (this.#link === undefined) {
        this.#link = this.#sockets.open("/api/realtime", this.#listener);
        this.#enter("connecting");
      } else if (this.#state === "open") {
        this.#ask(feed);
      }
    });
  }

  readonly #listener: LinkListener = {
    opened: () => {
      this.#feeds.forEach((_, feed) => this.#ask(feed));
      this.#enter("open");
    },
    received: (message) => this.#receive(message as RealtimeMessage),
    lost: (reason) => {
      this.#enter("connecting");
      this.#feeds.forEach((beginning) => beginning?.reject(reason));
    },
    ended: (reason) => [...this.#feeds.keys()].forEach((feed) => this.#fail(feed, reason)),
  };

  #enter(state: ConnectionState): void {
    if (state !== "open") {
      this.#connections++;
      this.#asked.clear();
      this.#served.clear();
    }
    if (state !== this.#state) {
      this.#state = state;
      this.#watchers.forEach((watcher) => watcher(state));
    }
  }

  #ask(feed: Feed): void {
    if (!feed.stopped) {
      const ref = String(++this.#requests);
      this.#asked.set(ref, feed);
      this.#link?.send({ type: "SUBSCRIBE", ref, ...feed.request() });
    }
  }

  /** A new connection asks for every feed by itself. */
  #askAfter(feed: Feed, wait: Promise<unknown>): void {
    const connection = this.#connections;
    void wait.then(() => connection === this.#connections && this.#ask(feed));
  }

  #receive(message: RealtimeMessage): void {
    const { ref = "", subscription = "" } = message;
    const feed = this.#asked.get(ref) ?? this.#served.get(subscription);
    this.#asked.delete(ref);
    if (message.type === "PONG") {
      Object.entries(message.positions ?? {}).forEach(([id, position]) => this.#served.get(id)?.reached(position));
    } else if (message.type === "SUBSCRIBED" && feed?.stopped === false) {
      this.#served.set(subscription, feed);
      feed.subscribed(message.position);
      this.#feeds.get(feed)?.resolve();
      this.#feeds.set(feed, undefined);
    } else if (message.type === "SNAPSHOT") {
      feed?.snapshot(message.items);
    } else if (message.type === "EVENT" && feed) {
      this.#deliver(feed, message);
    } else if (message.type === "ERROR" && feed) {
      this.#served.delete(subscription);
      this.#refused(feed, errorOf(message));
    } else if (message.type === "SUBSCRIBED") {
      this.#link?.send({ type: "UNSUBSCRIBE", subscription });
    }
  }

  /** What was not acknowledged on its own connection is delivered again anyway. */
  #deliver(feed: Feed, { events, collection, group, subscription = "" }: RealtimeMessage): void {
    const connection = this.#connections;
    const settle = (id: string, handled: boolean) => {
      if (connection === this.#connections && this.#served.has(subscription)) {
        this.#link?.send({ type: handled ? "ACK" : "NACK", collection, group, id });
      }
    };
    events.forEach((event) => feed.deliver(event, settle));
    if (feed.isBehind) {
      this.#leave(feed);
      this.#askAfter(feed, feed.idle());
    }
  }

  #refused(feed: Feed, error: PlinthError): void {
    const begun = this.#feeds.get(feed) === undefined;
    if (feed.skips(error, begun)) {
      this.#ask(feed);
    } else if (begun && (isPassing(error) || error.code === "UNAUTHENTICATED")) {
      this.#askAfter(feed, new Promise((resolve) => setTimeout(resolve, RETRY_DELAY_MS)));
    } else {
      this.#fail(feed, error);
    }
  }

  #fail(feed: Feed, reason: unknown): void {
    const beginning = this.#feeds.get(feed);
    const unexpected = !feed.stopped && beginning === undefined;
    beginning?.reject(reason);
    feed.stopped = true;
    void this.#forget(feed);
    if (unexpected) {
      feed.report(reason);
    }
  }

  async #stop(feed: Feed): Promise<void> {
    feed.stopped = true;
    this.#feeds.get(feed)?.reject(new DOMException("The client was closed.", "AbortError"));
    if (feed.hasAnswersDue) {
      await feed.idle();
    }
    this.#leave(feed);
    await this.#forget(feed);
  }

  #leave(feed: Feed): void {
    for (const [subscription, served] of this.#served) {
      if (served === feed) {
        this.#served.delete(subscription);
        this.#link?.send({ type: "UNSUBSCRIBE", subscription });
      }
    }
  }

  async #forget(feed: Feed): Promise<void> {
    const link = this.#link;
    if (this.#feeds.delete(feed) && this.#feeds.size === 0) {
      this.#link = undefined;
      this.#enter("closed");
      await link?.close();
    }
  }
}
