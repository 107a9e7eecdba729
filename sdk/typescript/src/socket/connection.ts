import { PlinthError } from "../errors.js";
import { parseJson, stringifyJson } from "../json.js";

/** As much of the standard WebSocket as the client uses. */
export interface SocketLike {
  addEventListener(type: "open" | "message" | "error" | "close", listener: (event: object) => void): void;
  send(text: string): void;
  close(): void;
}

export interface Message {
  type: string;
  code?: string;
  message?: string;
  ref?: string;
  collection?: string;
  lease?: string | null;
}

interface ConnectionListener {
  connected(): void;
  received(message: Message): void;
  /** Called once, and not after {@link Connection.close}. */
  broke(reason: PlinthError): void;
}

const CONNECTING_MS = 15_000;

/** One WebSocket that carries JSON, and counts as broken when it falls silent. */
export class Connection {
  readonly #socket: SocketLike;
  readonly #listener: ConnectionListener;
  /** For each PING that is under way, what to do at its PONG. */
  readonly #onPongs: ((answered: boolean) => void)[] = [];
  #timer: ReturnType<typeof setTimeout>;
  #heard = true;
  #closed = false;

  constructor(socket: SocketLike, listener: ConnectionListener) {
    const on = (type: "open" | "message" | "error" | "close", handle: (event: Record<string, unknown>) => void) => {
      socket.addEventListener(type, (event) => !this.#closed && handle(event as Record<string, unknown>));
    };
    this.#socket = socket;
    this.#listener = listener;
    this.#timer = setTimeout(() => this.#break("the server did not answer"), CONNECTING_MS);
    on("open", () => listener.connected());
    on("message", ({ data }) => this.#receive(parseJson(String(data)) as Message));
    on("error", ({ message }) => this.#break(message));
    on("close", ({ reason }) => this.#break(reason));
  }

  send(message: object): void {
    this.#socket.send(stringifyJson(message));
  }

  /** The server handles messages in order, so a PONG shows that all before it were done. */
  ping(onPong: (answered: boolean) => void = () => undefined): void {
    this.#onPongs.push(onPong);
    this.send({ type: "PING" });
  }

  /** A dead connection gives no sign, and a browser does not show the server's own pings. */
  keepAlive(intervalMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setInterval(() => {
      if (this.#heard) {
        this.#heard = false;
        this.ping();
      } else {
        this.#break("the server fell silent");
      }
    }, intervalMs);
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.#socket.close();
    this.#onPongs.splice(0).forEach((onPong) => onPong(false));
  }

  #receive(message: Message): void {
    this.#heard = true;
    this.#listener.received(message);
    if (message.type === "PONG") {
      this.#onPongs.shift()?.(true);
    }
  }

  #break(detail: unknown): void {
    const cause = typeof detail === "string" && detail !== "" ? `: ${detail}` : ".";
    this.close();
    this.#listener.broke(new PlinthError({ code: "NETWORK", message: `The WebSocket to Plinth is down${cause}` }));
  }
}

/** The error that an ERROR message stands for. */
export function errorOf({ code = "INTERNAL", message = "" }: Message): PlinthError {
  return new PlinthError({ code, message });
}
