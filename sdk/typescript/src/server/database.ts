import type * as api from "../api.js";
import type { AnyTables, Names, TableTypes } from "../records/shapes.js";
import type { SearchResults } from "../search/search.js";
import type { Id, InScript, Schema } from "./values.js";

/** Text in the filter language, or the JSON form. */
export type Condition = string | Record<string, unknown>;

export interface ShownFields {
  fields?: string | undefined;
  expand?: string | undefined;
}

export interface ListQuery extends ShownFields {
  filter?: Condition | undefined;
  sort?: string | undefined;
}

export interface PageQuery {
  page?: number | undefined;
  perPage?: number | undefined;
}

export interface AggregateQuery extends PageQuery {
  /** Such as `count(),sum(total)`; `count()` by default. */
  aggregate?: Names | undefined;
  groupBy?: Names | undefined;
  filter?: Condition | undefined;
  search?: string | undefined;
  sort?: Names | undefined;
}

export interface SearchQuery extends ShownFields, Omit<api.SearchTerms, "filter" | "fields" | "expand" | "vector"> {
  filter?: Condition | undefined;
  vector?: readonly number[] | undefined;
  /** The id of a record whose vector to use. */
  like?: Id | undefined;
}

export interface RecordPage<Row> {
  page: number;
  perPage: number;
  totalItems: number;
  totalPages: number;
  items: Row[];
}

/** The records of one table. */
export interface ScriptCollection<Types extends TableTypes, Row = InScript<Types["record"]>> {
  getList(page?: number, perPage?: number, options?: ListQuery): Promise<RecordPage<Row>>;
  getList(options: ListQuery & PageQuery): Promise<RecordPage<Row>>;
  getOne(id: Id, options?: ShownFields): Promise<Row>;
  /** Null when nothing matches. */
  getFirst(filter?: Condition | null, options?: Omit<ListQuery, "filter">): Promise<Row | null>;
  /** Each item has the keys that were asked for, such as `count()`. */
  aggregate(options?: AggregateQuery): Promise<{ items: Record<string, unknown>[] }>;
  search(query: SearchQuery & { vectors: readonly (readonly number[])[] }): Promise<{ batches: SearchResults<Row>[] }>;
  search(query: SearchQuery): Promise<SearchResults<Row>>;
  create(values: InScript<Types["create"]>, options?: ShownFields): Promise<Row>;
  update(id: Id, changes: InScript<Types["update"]>, options?: ShownFields): Promise<Row>;
  /** Updates the record with the same primary key, or the same unique key `onConflict`, or else creates it. */
  upsert(values: InScript<Types["create"]>, options?: ShownFields & { onConflict?: Names | undefined }): Promise<Row>;
  updateWhere(filter: Condition, changes: InScript<Types["update"]>): Promise<{ affected: number }>;
  /** Gives the record's key alone. */
  delete(id: Id): Promise<Partial<Row>>;
  deleteWhere(filter: Condition): Promise<{ affected: number }>;
}

/** `ctx.db`, with the caller's rules. */
export interface ScriptDatabase<Tables extends Schema<Tables> = AnyTables> {
  collection<Name extends keyof Tables & string>(name: Name): ScriptCollection<Tables[Name]>;
  /** The same without the caller's rules. Inside a transaction, it stays in that transaction. */
  asAdmin(): ScriptDatabase<Tables>;
  /** All or nothing. After a conflict the work is called again, so it must have no effect outside the database. */
  transaction<Result>(work: (db: ScriptDatabase<Tables>) => Result | Promise<Result>): Promise<Result>;
}
