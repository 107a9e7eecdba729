import { type FilterInput, filterText } from "../filter.js";
import { type CallOptions, type Key, path, type RequestOptions } from "../http/request.js";
import { stringifyJson } from "../json.js";

/** A record of a table whose types are not known. */
export interface AnyRecord {
  [field: string]: unknown;
  expand?: Record<string, unknown>;
}

/** What a table's records look like when they are read, created and updated. `plinth types` writes these. */
export interface TableTypes {
  record: object;
  create: object;
  update: object;
}

/** The types of a table of which only the record's is known. */
export interface TypesOf<Row extends object> {
  record: Row;
  create: Record<string, unknown>;
  update: Record<string, unknown>;
}

export type AnyTables = Record<string, TypesOf<AnyRecord>>;

/** A composite key is its parts in order. Where none holds a comma, they may be joined by commas. */
export type RecordId = Key | readonly Key[];

/** Joined by commas, or as a list. */
export type Names = string | readonly string[];

export interface DeepOptions {
  filter?: FilterInput;
  sort?: string;
  limit?: number;
  page?: number;
  fields?: string;
  deep?: Record<string, DeepOptions>;
}

export interface RecordOptions extends CallOptions {
  fields?: Names | undefined;
  expand?: Names | undefined;
  /** Narrows, sorts and pages each relation's records. */
  deep?: Record<string, DeepOptions> | undefined;
}

export interface ListOptions extends RecordOptions {
  filter?: FilterInput | undefined;
  sort?: Names | undefined;
  search?: string | undefined;
  skipTotal?: boolean | undefined;
  /** The last page's `nextCursor`. */
  cursor?: string | undefined;
}

export interface WriteOptions extends RecordOptions {
  /** The write is refused with PRECONDITION_FAILED unless the record still has this ETag. */
  ifMatch?: string | undefined;
  /** A repeat with the same key gets the first answer, and writes nothing. */
  idempotencyKey?: string | undefined;
}

export function recordsPath(table: string): string {
  return path`/api/collections/${table}/records`;
}

export function recordPath(table: string, id: RecordId): string {
  const key = keyOf(id);
  // A URL would resolve these two.
  return recordsPath(table) + path`/${key === "." || key === ".." ? JSON.stringify([key]) : key}`;
}

/** An id as the one value that the server reads. */
export function keyOf(id: RecordId): Key {
  if (!Array.isArray(id)) return id as Key;
  const parts = id.map(String);
  const joinable = parts.length === 1 || (!parts[0]?.startsWith("[") && parts.every((part) => !part.includes(",")));
  return joinable ? parts.join(",") : JSON.stringify(parts);
}

export function joined(names: Names | undefined): string | undefined {
  return typeof names === "string" ? names : names?.join(",");
}

export function reading(options: ListOptions, more?: RequestOptions["query"]): RequestOptions {
  const { signal, timeoutMs, headers, search, skipTotal, cursor } = options;
  const query = {
    filter: filterText(options.filter),
    sort: joined(options.sort),
    fields: joined(options.fields),
    expand: joined(options.expand),
    deep: options.deep && stringifyJson(checked(options.deep)),
  };
  return { signal, timeoutMs, headers, query: { ...query, search, skipTotal, cursor, ...more } };
}

export function writing(options: WriteOptions, body?: object): RequestOptions {
  const headers = {
    ...options.headers,
    ...(options.ifMatch !== undefined && { "if-match": options.ifMatch }),
    ...(options.idempotencyKey !== undefined && { "idempotency-key": options.idempotencyKey }),
  };
  return { ...reading(options), headers, body };
}

function checked(deep: Record<string, DeepOptions>): object {
  return Object.fromEntries(
    Object.entries(deep).map(([relation, options]) => [
      relation,
      { ...options, filter: filterText(options.filter), deep: options.deep && checked(options.deep) },
    ]),
  );
}
