import type * as api from "../api.js";
import { type CallOptions, type Method, queryString } from "../http/request.js";
import { Routes } from "../http/resource.js";
import {
  type AnyTables,
  reading,
  type RecordId,
  recordPath,
  recordsPath,
  type TableTypes,
  type WriteOptions,
  writing,
} from "./shapes.js";

export type BatchWriteOptions = Pick<WriteOptions, "fields" | "expand" | "ifMatch">;

export type BatchResult = api.BatchResult;

/** Writes to any tables that are made in one transaction. A refusal has the write's place in `details.index`. */
export class Batch<Tables extends Record<keyof Tables, TableTypes> = AnyTables> extends Routes {
  readonly #requests: object[] = [];

  create<Name extends keyof Tables & string>(table: Name, values: Tables[Name]["create"], options?: BatchWriteOptions) {
    return this.#add("POST", recordsPath(table), values, options);
  }

  upsert<Name extends keyof Tables & string>(
    table: Name,
    values: Tables[Name]["create"],
    options?: Omit<BatchWriteOptions, "ifMatch">,
  ) {
    return this.#add("PUT", recordsPath(table), values, options);
  }

  update<Name extends keyof Tables & string>(
    table: Name,
    id: RecordId,
    changes: Tables[Name]["update"],
    options?: BatchWriteOptions,
  ) {
    return this.#add("PATCH", recordPath(table, id), changes, options);
  }

  delete(table: keyof Tables & string, id: RecordId, options?: BatchWriteOptions) {
    return this.#add("DELETE", recordPath(table, id), undefined, options);
  }

  send(options: CallOptions & Pick<WriteOptions, "idempotencyKey"> = {}): Promise<BatchResult[]> {
    return this.transport.send("POST", "/api/batch", writing(options, { requests: this.#requests }));
  }

  #add(method: Method, route: string, body: object | undefined, options: BatchWriteOptions = {}): this {
    const headers = options.ifMatch === undefined ? undefined : { "If-Match": options.ifMatch };
    this.#requests.push({ method, url: route + queryString(reading(options).query), body, headers });
    return this;
  }
}
