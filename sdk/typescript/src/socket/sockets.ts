import { queryString } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import { Link, type LinkListener } from "./link.js";
import { NodeSocket } from "./node-socket.js";

/** As much of the standard WebSocket as the client uses. */
export interface SocketLike {
  addEventListener(type: "open" | "message" | "error" | "close", listener: (event: object) => void): void;
  send(text: string): void;
  close(): void;
}

export type SocketConstructor = new (url: string) => SocketLike;

/** Opens the sockets of one client, and knows its workers. */
export class Sockets {
  readonly workers = new Set<{ close(): Promise<void> }>();
  readonly #transport: Transport;
  readonly #given: SocketConstructor | undefined;

  constructor(transport: Transport, given: SocketConstructor | undefined) {
    this.#transport = transport;
    this.#given = given;
  }

  get timeoutMs(): number {
    return this.#transport.target.timeoutMs;
  }

  /** The token goes in a message and not in the URL, which proxies log. */
  open(route: string, listener: LinkListener): Link {
    const { url, database, bigNumbersAsText } = this.#transport.target;
    const query = queryString({ db: database, "big-numbers": bigNumbersAsText ? "string" : undefined });
    const Socket = this.#given ?? builtIn();
    const dial = () => new Socket(url.replace(/^http/, "ws") + route + query);
    return new Link(dial, this.#transport.credentials, listener);
  }
}

function builtIn(): SocketConstructor {
  if (typeof WebSocket === "function") {
    return WebSocket;
  }
  if (NodeSocket.isSupported()) {
    return NodeSocket;
  }
  throw new TypeError("There is no WebSocket here. Pass one to the client: new Plinth(url, { WebSocket }).");
}
