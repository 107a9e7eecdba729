import { encodeFrame, type Frame, FrameReader, Opcode } from "./frames.js";

/** The little of Node that is used here, declared so that a browser project needs none of Node's types. */
interface Stream {
  on(event: "data", listener: (chunk: Uint8Array) => void): void;
  on(event: "error" | "close" | "end", listener: (error?: unknown) => void): void;
  write(bytes: Uint8Array): void;
  setNoDelay(): void;
  destroy(): void;
}

interface Reply {
  statusCode: number;
  headers: Record<string, string | undefined>;
}

interface Handshake {
  on(event: "upgrade", listener: (reply: Reply, stream: Stream, head: Uint8Array) => void): void;
  on(event: "response", listener: (reply: Reply) => void): void;
  on(event: "error", listener: (error: Error) => void): void;
  destroy(): void;
}

interface Node {
  getBuiltinModule(name: "http" | "https"): { get(url: string, options: object): Handshake };
  getBuiltinModule(name: "crypto"): { hash(algorithm: string, text: string, encoding: string): string };
}

/** Fixed by RFC 6455, section 1.3. */
const ACCEPT_SUFFIX = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

/** Reached without an import, which a bundler would try to follow. */
const node = (globalThis as { process?: unknown }).process as Node | undefined;

/** A WebSocket for text messages, for Node 20, which has none of its own. */
export class NodeSocket extends EventTarget {
  readonly #handshake: Handshake;
  readonly #frames = new FrameReader();
  readonly #decoder = new TextDecoder();
  #stream: Stream | undefined;
  #message = "";
  #closed = false;

  static isSupported(): boolean {
    return typeof node?.getBuiltinModule === "function";
  }

  constructor(url: string) {
    super();
    const modules = node as Node;
    const key = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(16))));
    const headers = {
      connection: "Upgrade",
      upgrade: "websocket",
      "sec-websocket-version": "13",
      "sec-websocket-key": key,
    };
    const http = modules.getBuiltinModule(url.startsWith("wss:") ? "https" : "http");
    const accept = modules.getBuiltinModule("crypto").hash("sha1", key + ACCEPT_SUFFIX, "base64");
    this.#handshake = http.get(url.replace(/^ws/, "http"), { headers, agent: false });
    this.#handshake.on("error", (error) => this.#end(error.message));
    this.#handshake.on("response", (reply) => this.#end(`the server answered ${reply.statusCode}`));
    this.#handshake.on("upgrade", (reply, stream, head) => {
      this.#stream = stream;
      if (reply.headers["sec-websocket-accept"] === accept) {
        this.#open(stream, head);
      } else {
        this.#end("the server's handshake is wrong");
      }
    });
  }

  send(text: string): void {
    this.#write(Opcode.text, new TextEncoder().encode(text));
  }

  close(): void {
    this.#write(Opcode.close, new Uint8Array());
    this.#end("");
  }

  #open(stream: Stream, head: Uint8Array): void {
    stream.setNoDelay();
    stream.on("data", (chunk) => this.#read(chunk));
    stream.on("error", (error) => this.#end(String(error)));
    stream.on("end", () => this.#end(""));
    stream.on("close", () => this.#end(""));
    this.dispatchEvent(new Event("open"));
    this.#read(head);
  }

  #read(chunk: Uint8Array): void {
    for (const frame of this.#frames.read(chunk)) {
      this.#handle(frame);
    }
  }

  #handle({ final, opcode, payload }: Frame): void {
    if (opcode === Opcode.ping) {
      this.#write(Opcode.pong, payload);
    } else if (opcode === Opcode.close) {
      this.#write(Opcode.close, payload.subarray(0, 2));
      this.#end(new TextDecoder().decode(payload.subarray(2)));
    } else if (opcode === Opcode.text || opcode === Opcode.continuation) {
      const data = this.#message + this.#decoder.decode(payload, { stream: !final });
      this.#message = final ? "" : data;
      if (final && !this.#closed) {
        this.dispatchEvent(Object.assign(new Event("message"), { data }));
      }
    }
  }

  #write(opcode: number, payload: Uint8Array): void {
    if (!this.#closed) {
      this.#stream?.write(encodeFrame(opcode, payload));
    }
  }

  #end(reason: string): void {
    if (!this.#closed) {
      this.#closed = true;
      (this.#stream ?? this.#handshake).destroy();
      this.dispatchEvent(Object.assign(new Event("close"), { reason }));
    }
  }
}
