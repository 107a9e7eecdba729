import type { Credentials } from "../auth/credentials.js";
import { isPassing, PlinthError } from "../errors.js";
import { Connection, errorOf, type Message, type SocketLike } from "./connection.js";

export interface LinkListener {
  /** A connection is signed in, and knows nothing of earlier ones. */
  opened(): void;
  received(message: Message): void;
  /** A connection broke or could not be made. Another is tried. */
  lost(reason: unknown): void;
  /** For good: the account has signed out or changed, or the server refuses its token. */
  ended(reason: unknown): void;
}

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 10_000;
const CLOSING_MS = 2_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A signed-in socket that comes back when it breaks, and gets each fresh token. */
export class Link {
  readonly #dial: () => SocketLike;
  readonly #credentials: Credentials;
  readonly #listener: LinkListener;
  readonly #heartbeatMs: number;
  readonly #identity: string | undefined;
  readonly #unwatch: () => void;
  #connection: Connection | undefined;
  #phase: "dialling" | "greeting" | "open" | "closed" = "dialling";
  #sentToken: string | undefined;
  #failures = 0;
  /** For the next attempt while it is dialling, and else for the next refresh. */
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(dial: () => SocketLike, credentials: Credentials, listener: LinkListener, heartbeatMs: number) {
    this.#dial = dial;
    this.#credentials = credentials;
    this.#listener = listener;
    this.#heartbeatMs = heartbeatMs;
    this.#identity = credentials.identity;
    this.#unwatch = credentials.watch(() => this.#offerToken());
    this.#after(0, () => this.#connect());
  }

  /** Dropped unless the link is open. */
  send(message: object): void {
    if (this.#phase === "open") {
      this.#connection?.send(message);
    }
  }

  /** Waits briefly for the server to have handled what was sent, since it drops what is unread when a socket closes. */
  async close(): Promise<void> {
    const wasOpen = this.#phase === "open";
    this.#phase = "closed";
    this.#unwatch();
    if (wasOpen) {
      await new Promise<unknown>((resolve) => {
        this.#after(CLOSING_MS, () => resolve(false));
        this.#connection?.ping(resolve);
      });
    }
    this.#hangUp();
  }

  #connect(): void {
    this.#credentials
      .usableToken()
      .then(() => {
        if (this.#phase !== "closed" && this.#isSameAccount()) {
          this.#connection = new Connection(this.#dial(), {
            connected: () => this.#greet(),
            received: (message) => this.#receive(message),
            broke: (reason) => this.#fail(reason),
          });
        }
      })
      .catch((error: unknown) => this.#fail(error));
  }

  /** An AUTH has no answer, so it is known to be accepted when a PONG comes with no error before it. */
  #greet(): void {
    this.#phase = "greeting";
    this.#offerToken();
    this.#connection?.ping((answered) => {
      if (answered && this.#phase === "greeting") {
        this.#phase = "open";
        this.#failures = 0;
        this.#connection?.keepAlive(this.#heartbeatMs);
        this.#listener.opened();
      }
    });
  }

  #offerToken(): void {
    const { token, session } = this.#credentials;
    if (this.#isSameAccount() && this.#phase !== "dialling" && token !== this.#sentToken) {
      this.#sentToken = token;
      this.#connection?.send({ type: "AUTH", token });
      // If this refresh fails, the server's refusal of the lapsed token brings on another.
      const refresh = () => void this.#credentials.usableToken().catch(() => undefined);
      this.#after((session?.renewAt ?? Infinity) - Date.now() + FIRST_DELAY_MS, refresh);
    }
  }

  #isSameAccount(): boolean {
    const same = this.#identity !== undefined && this.#identity === this.#credentials.identity;
    if (!same) {
      const message =
        this.#identity === undefined ? "Sign in first: a socket needs an account." : "The account has signed out.";
      this.#fail(new PlinthError({ code: "UNAUTHENTICATED", message }));
    }
    return same;
  }

  #receive(message: Message): void {
    const isAboutSocket = message.type === "ERROR" && !(message.ref ?? message.collection ?? message.lease);
    if (isAboutSocket && message.code === "INVALID_TOKEN") {
      void this.#replaceToken(errorOf(message));
    } else if (isAboutSocket) {
      this.#fail(errorOf(message));
    } else if (this.#phase === "open") {
      this.#listener.received(message);
    }
  }

  /** An open socket goes on at the new token with nothing lost. One that has not begun starts again. */
  async #replaceToken(refusal: PlinthError): Promise<void> {
    const refused = this.#sentToken ?? "";
    if (this.#phase === "greeting") {
      this.#phase = "dialling";
      this.#hangUp();
    }
    const connection = this.#connection;
    try {
      if ((await this.#credentials.replace(refused)) === undefined) {
        this.#fail(refusal);
      } else if (connection === undefined && this.#phase !== "closed") {
        this.#redial();
      }
    } catch (failure) {
      if (connection === this.#connection) {
        this.#fail(failure);
      }
    }
  }

  #fail(reason: unknown): void {
    const wasClosed = this.#phase === "closed";
    this.#phase = !wasClosed && isPassing(reason) ? "dialling" : "closed";
    this.#hangUp();
    if (this.#phase === "dialling") {
      this.#redial();
      this.#listener.lost(reason);
    } else if (!wasClosed) {
      this.#unwatch();
      this.#listener.ended(reason);
    }
  }

  /** Spread out, so that the clients of a restarted server do not all return at once. */
  #redial(): void {
    const longest = Math.min(FIRST_DELAY_MS * 2 ** this.#failures++, LONGEST_DELAY_MS);
    this.#after(longest * (0.5 + Math.random() / 2), () => this.#connect());
  }

  #after(delayMs: number, action: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, Math.min(Math.max(delayMs, 0), LONGEST_TIMER_MS));
  }

  #hangUp(): void {
    clearTimeout(this.#timer);
    this.#connection?.close();
    this.#connection = this.#sentToken = undefined;
  }
}
