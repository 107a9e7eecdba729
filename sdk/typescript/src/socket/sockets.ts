import { queryString } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import type { SocketLike } from "./connection.js";
import { Link, type LinkListener } from "./link.js";
import { NodeSocket } from "./node-socket.js";

export type SocketConstructor = new (url: string) => SocketLike;

interface SocketOptions {
  WebSocket?: SocketConstructor | undefined;
  heartbeatMs?: number | undefined;
}

const HEARTBEAT_MS = 15_000;

/** Opens the sockets of one client, and knows its workers. */
export class Sockets {
  readonly workers = new Set<{ close(): Promise<void> }>();
  readonly #transport: Transport;
  readonly #options: SocketOptions;

  constructor(transport: Transport, options: SocketOptions) {
    this.#transport = transport;
    this.#options = options;
  }

  get timeoutMs(): number {
    return this.#transport.target.timeoutMs;
  }

  /** The token goes in a message and not in the URL, which proxies log. */
  open(route: string, listener: LinkListener): Link {
    const { url, database, bigNumbersAsText } = this.#transport.target;
    const query = queryString({ db: database, "big-numbers": bigNumbersAsText ? "string" : undefined });
    const Socket = this.#options.WebSocket ?? builtIn();
    const dial = () => new Socket(url.replace(/^http/, "ws") + route + query);
    return new Link(dial, this.#transport.credentials, listener, this.#options.heartbeatMs ?? HEARTBEAT_MS);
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
