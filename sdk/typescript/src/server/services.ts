import type * as api from "../api.js";
import type { FileRecord } from "../files.js";

/** `BodyInit`, under a name that Node's types have too. */
export type AnyBody = NonNullable<ConstructorParameters<typeof Response>[0]>;

/** The secrets. Declare yours in this interface, and they are typed as always being there. */
export interface Env {
  readonly [name: string]: string | undefined;
}

export type Mail = {
  /** Plain addresses, such as `ann@example.com`. */
  to: string | readonly string[];
  subject: string;
} & ({ text: string; html?: string | undefined } | { html: string; text?: string | undefined });

export interface ScriptMail {
  /** Resolves once the mail is queued. It is sent after the commit, and tried again if that fails. */
  send(mail: Mail): Promise<void>;
}

export interface NewFile {
  /** By default the name of a `File`. */
  filename?: string | undefined;
  /** By default the body's own, or else that of the name's extension. */
  type?: string | undefined;
  folder?: string | null | undefined;
  isPublic?: boolean | undefined;
}

/** `ctx.files`, with the caller's rules. */
export interface ScriptFiles {
  /** The bytes, streamed. A route may return this as it is. */
  get(id: string): Promise<Response>;
  put(body: AnyBody | Response | Request, details?: NewFile): Promise<FileRecord>;
  /** An address that needs no token, and lasts `expiresIn` seconds (3,600). */
  sign(id: string, options?: { expiresIn?: number | undefined }): Promise<api.SignedUrl>;
  /** The same without the caller's rules. */
  asAdmin(): ScriptFiles;
}

/** JSON values, shared by one database's scripts on one node. They may go at any time. */
export interface ScriptCache {
  /** Null when there is none. */
  get(key: string): Promise<unknown>;
  set(key: string, value: unknown, seconds?: number): Promise<void>;
  delete(key: string): Promise<void>;
}

/** For JSON or text. The global `fetch` is the standard one, for streams and bytes. */
export type ScriptFetch = (url: string | URL, options?: FetchOptions) => Promise<WholeResponse>;

export interface FetchOptions {
  method?: string | undefined;
  headers?: Record<string, string> | undefined;
  /** An object is sent as JSON. */
  body?: object | string | null | undefined;
}

/** An answer that has been read to its end. */
export interface WholeResponse {
  url: string;
  status: number;
  ok: boolean;
  headers: { get(name: string): string | null };
  text(): Promise<string>;
  /** It keeps big numbers exact. */
  json(): Promise<unknown>;
}

export interface ScriptBus {
  /** Calls a Java extension. */
  call(address: string, message?: unknown): Promise<unknown>;
}

/** What a refused call of `ctx` throws. If it is not caught, the client gets it. */
export interface Refusal extends Error {
  status: number;
  code: string;
  details: Record<string, unknown>;
}
