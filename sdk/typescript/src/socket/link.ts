import type { Credentials } from "../auth/credentials.js";
import { isPassing, PlinthError } from "../errors.js";
import { parseJson, stringifyJson } from "../json.js";
import type { SocketLike } from "./sockets.js";

export interface Message {
  type: string;
  code?: string;
  message?: string;
  ref?: string;
  collection?: string;
  lease?: string | null;
}

export interface LinkListener {
  /** A connection is signed in, and knows nothing of earlier ones. */
  opened(): void;
  received(message: Message): void;
  /** A connection broke or could not be made. Another is tried. */
  lost(reason: unknown): void;
  /** For good: the account has signed out or changed, or the server refuses its token. */
  ended(reason: unknown): void;
}

const HEARTBEAT_MS = 15_000;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 10_000;
const CLOSING_MS = 2_000;

/**
 * A signed-in WebSocket that comes back when it breaks or falls silent, and gets each fresh token. The server handles
 * messages in order, so the PONG of a PING shows that all before it was done, an AUTH included.
 */
export class Link {
  readonly #dial: () => SocketLike;
  readonly #credentials: Credentials;
  readonly #listener: LinkListener;
  readonly #identity: string | undefined;
  readonly #unwatch: () => void;
  #socket: SocketLike | undefined;
  #phase: "dialling" | "greeting" | "open" | "closed" = "dialling";
  #sentToken: string | undefined;
  #failures = 0;
  #heard = true;
  /** For each PING that is under way, what to do at its PONG. */
  #onPongs: (() => void)[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #renewal: ReturnType<typeof setTimeout> | undefined;

  constructor(dial: () => SocketLike, credentials: Credentials, listener: LinkListener) {
    this.#dial = dial;
    this.#credentials = credentials;
    this.#listener = listener;
    this.#identity = credentials.identity;
    this.#unwatch = credentials.watch(() => this.#offerToken());
    queueMicrotask(() => this.#connect());
  }

  /** Dropped unless the link is open. */
  send(message: object): void {
    if (this.#phase === "open") {
      this.#socket?.send(stringifyJson(message));
    }
  }

  /** Waits briefly for the server to have handled what was sent, since it drops what is unread when a socket closes. */
  async close(): Promise<void> {
    const wasOpen = this.#phase === "open";
    this.#phase = "closed";
    this.#unwatch();
    clearTimeout(this.#timer);
    if (wasOpen) {
      await new Promise<void>((resolve) => {
        this.#timer = setTimeout(resolve, CLOSING_MS);
        this.#ping(resolve);
      });
    }
    this.#hangUp();
  }

  #connect(): void {
    if (this.#phase === "closed" || !this.#isSameAccount()) {
      return;
    }
    this.#credentials
      .usableToken()
      .then(() => this.#phase !== "closed" && this.#listen(this.#dial()))
      .catch((error: unknown) => this.#end(error));
  }

  #listen(socket: SocketLike): void {
    const on = (type: "open" | "message" | "error" | "close", handle: (event: Record<string, unknown>) => void) => {
      socket.addEventListener(type, (event) => socket === this.#socket && handle(event as Record<string, unknown>));
    };
    this.#socket = socket;
    this.#heard = true;
    this.#beat();
    on("open", () => this.#greet());
    on("message", ({ data }) => this.#receive(parseJson(String(data)) as Message));
    on("error", ({ message }) => this.#retry(broken(message)));
    on("close", ({ reason }) => this.#retry(broken(reason)));
  }

  #greet(): void {
    this.#phase = "greeting";
    this.#offerToken();
    this.#ping(() => {
      if (this.#phase === "greeting") {
        this.#phase = "open";
        this.#failures = 0;
        this.#listener.opened();
      }
    });
  }

  #offerToken(): void {
    if (!this.#isSameAccount() || this.#phase === "dialling") {
      return;
    }
    const { token, session } = this.#credentials;
    if (token !== this.#sentToken) {
      this.#sentToken = token;
      this.#socket?.send(JSON.stringify({ type: "AUTH", token }));
      clearTimeout(this.#renewal);
      if (session !== undefined && this.#socket !== undefined) {
        const wait = Math.min(Math.max(session.renewAt - Date.now() + 10, 100), 2 ** 31 - 1);
        this.#renewal = setTimeout(() => void this.#credentials.usableToken().catch(() => undefined), wait);
      }
    }
  }

  #isSameAccount(): boolean {
    const same = this.#identity !== undefined && this.#identity === this.#credentials.identity;
    if (!same) {
      const message =
        this.#identity === undefined ? "Sign in first: a socket needs an account." : "The account has signed out.";
      this.#end(new PlinthError({ code: "UNAUTHENTICATED", message }));
    }
    return same;
  }

  #receive(message: Message): void {
    this.#heard = true;
    if (message.type === "PONG") {
      this.#onPongs.shift()?.();
    }
    if (message.type === "ERROR" && !(message.ref ?? message.collection ?? message.lease)) {
      this.#refused(new PlinthError({ code: message.code ?? "INTERNAL", message: message.message ?? "" }));
    } else if (this.#phase === "open") {
      this.#listener.received(message);
    }
  }

  /** An error that is about no request is about the token. An open socket goes on, with nothing lost, at a new one. */
  #refused(error: PlinthError): void {
    const token = this.#sentToken;
    if (error.code !== "INVALID_TOKEN" || token === undefined) {
      this.#retryOrEnd(error);
      return;
    }
    if (this.#phase === "greeting") {
      this.#hangUp();
      this.#phase = "dialling";
    }
    const socket = this.#socket;
    const again = () => {
      this.#timer = setTimeout(() => this.#connect(), this.#delay());
    };
    this.#credentials.replace(token).then(
      (renewed) => (renewed === undefined ? this.#end(error) : !socket && this.#phase !== "closed" && again()),
      (failure: unknown) => socket === this.#socket && this.#retryOrEnd(failure),
    );
  }

  /** A dead connection gives no sign, and a browser does not show the server's pings. */
  #beat(): void {
    if (!this.#heard) {
      this.#retry(broken("the server fell silent"));
      return;
    }
    this.#heard = false;
    this.#timer = setTimeout(() => this.#beat(), HEARTBEAT_MS);
    if (this.#phase === "open") {
      this.#ping(() => undefined);
    }
  }

  #ping(onPong: () => void): void {
    this.#onPongs.push(onPong);
    this.#socket?.send('{"type":"PING"}');
  }

  #retryOrEnd(reason: unknown): void {
    if (isPassing(reason)) {
      this.#retry(reason);
    } else {
      this.#end(reason);
    }
  }

  #retry(reason: unknown): void {
    const closing = this.#phase === "closed";
    this.#phase = closing ? "closed" : "dialling";
    this.#hangUp();
    if (!closing) {
      this.#timer = setTimeout(() => this.#connect(), this.#delay());
      this.#listener.lost(reason);
    }
  }

  /** Spread out, so that the clients of a restarted server do not all return at once. */
  #delay(): number {
    return Math.min(FIRST_DELAY_MS * 2 ** this.#failures++, LONGEST_DELAY_MS) * (0.5 + Math.random() / 2);
  }

  #end(reason: unknown): void {
    if (this.#phase !== "closed") {
      this.#phase = "closed";
      this.#unwatch();
      this.#hangUp();
      this.#listener.ended(reason);
    }
  }

  #hangUp(): void {
    const socket = this.#socket;
    const unanswered = this.#onPongs.splice(0);
    this.#socket = this.#sentToken = undefined;
    clearTimeout(this.#timer);
    clearTimeout(this.#renewal);
    socket?.close();
    if (this.#phase === "closed") {
      unanswered.forEach((onPong) => onPong());
    }
  }
}

function broken(detail: unknown): PlinthError {
  const cause = typeof detail === "string" && detail !== "" ? `: ${detail}` : ".";
  return new PlinthError({ code: "NETWORK", message: `The WebSocket to Plinth is down${cause}` });
}
