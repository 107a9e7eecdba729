import type * as api from "../api.js";
import type { ConfirmChallenge } from "../errors.js";
import type { ExactNumber } from "../json.js";

/** What every call takes. */
export interface CallOptions {
  signal?: AbortSignal | undefined;
  /** In place of the client's; 0 for no limit. */
  timeoutMs?: number | undefined;
  headers?: Record<string, string> | undefined;
}

export interface ConfirmOptions extends CallOptions {
  /** The `challenge` of the ConfirmRequiredError that the same call got. */
  confirm?: ConfirmChallenge | undefined;
}

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/** The bytes of a file. A stream is sent as it is read, which works in Node but not in every browser. */
export type Content = Blob | string | Uint8Array | ArrayBuffer | ReadableStream<Uint8Array>;

export interface RequestOptions extends ConfirmOptions {
  /** Undefined values are left out. */
  query?: Record<string, string | number | boolean | undefined> | undefined;
  /** Sent as JSON. */
  body?: unknown;
  /** Sent as it is, in place of `body`. */
  content?: Content | FormData | undefined;
  /** Sends no token. */
  anonymous?: boolean | undefined;
}

export interface PageOptions extends CallOptions {
  page?: number | undefined;
  perPage?: number | undefined;
}

export interface Page<Item> extends Omit<api.Paging, "nextCursor"> {
  items: Item[];
  nextCursor?: string | null;
}

/** The type, with these of its optional keys made required. */
export type With<Type, Keys extends keyof Type> = Type & { [Name in Keys]-?: Exclude<Type[Name], undefined> };

export type Key = string | number | bigint | ExactNumber;

/** Builds a path in which whatever is interpolated stays one segment. */
export function path(pieces: TemplateStringsArray, ...segments: Key[]): string {
  return pieces.map((piece, index) => (index === 0 ? "" : segment(segments[index - 1])) + piece).join("");
}

/** A URL resolves dots, even encoded ones, so these would turn a request for a record into one for its table. */
function segment(key: Key | null | undefined): string {
  if (key === undefined || key === null || /^\.{0,2}$/.test(key.toString())) {
    throw new TypeError(`"${String(key)}" cannot be an id or a name in a URL.`);
  }
  return encodeURIComponent(key.toString());
}

/** With its question mark, or empty. */
export function queryString(query: RequestOptions["query"] = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text === "" ? "" : `?${text}`;
}

/** Moves the options that are not a call's own into its query. */
export function asQuery({ signal, timeoutMs, headers, ...query }: CallOptions): RequestOptions {
  return { signal, timeoutMs, headers, query };
}

/** For work that may rightly take long: only the call's own timeout applies. */
export function patient<Options extends CallOptions>(options: Options): Options {
  return { ...options, timeoutMs: options.timeoutMs ?? 0 };
}
