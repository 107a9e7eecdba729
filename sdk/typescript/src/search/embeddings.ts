import type * as api from "../api.js";
import { type CallOptions, path } from "../http/request.js";
import { Routes } from "../http/resource.js";
import { type AnyTables, keyOf, type RecordId, type TableTypes } from "../records/shapes.js";
import { type SearchOptions, type SearchResults, searching, type Vector } from "./search.js";

export interface EmbeddingOptions extends CallOptions {
  /** Needed when the table has several vector columns and none is called `embedding`. */
  column?: string | undefined;
}

/** The vectors of records. An admin's first upsert gives a table the column for them. */
export class Embeddings<Tables extends Record<keyof Tables, TableTypes> = AnyTables> extends Routes {
  upsert(table: keyof Tables & string, id: RecordId, vector: Vector, options: EmbeddingOptions = {}) {
    return this.#store<{ recordId: string | number }>(table, { recordId: keyOf(id), vector }, options);
  }

  /** In one transaction. */
  upsertMany(table: keyof Tables & string, items: api.RecordVector[], options: EmbeddingOptions = {}) {
    const spelled = items.map(({ recordId, vector }) => ({ recordId: keyOf(recordId), vector }));
    return this.#store<{ count: number }>(table, { items: spelled }, options);
  }

  /** The records nearest to a vector, or to a text that the column's model embeds. */
  async search<Name extends keyof Tables & string>(table: Name, near: Vector | string, options: SearchOptions = {}) {
    const body = searching(options, typeof near === "string" ? { text: near } : { vector: near });
    return this.transport.send<SearchResults<Tables[Name]["record"]>>(
      "POST",
      path`/api/collections/${table}/search`,
      body,
    );
  }

  /** Up to 1,000 searches in one request. */
  async searchMany<Name extends keyof Tables & string>(table: Name, vectors: Vector[], options: SearchOptions = {}) {
    const answer = await this.transport.send<{ batches: SearchResults<Tables[Name]["record"]>[] }>(
      "POST",
      path`/api/collections/${table}/search`,
      searching(options, { vectors }),
    );
    return answer.batches;
  }

  /** The vector of each text, by the server's own model unless another is named. */
  async embed(texts: string[], { model = "local", ...options }: CallOptions & { model?: string } = {}) {
    const request = { ...options, body: { model, input: texts } };
    const answer = await this.transport.send<{ data: { embedding: number[] }[] }>("POST", "/v1/embeddings", request);
    return answer.data.map((item) => item.embedding);
  }

  async #store<Answer>(table: string, body: object, { column, ...options }: EmbeddingOptions) {
    return this.transport.send<Answer & Omit<api.StoredVectors, "recordId" | "count">>(
      "POST",
      path`/api/collections/${table}/embeddings`,
      { ...options, body: { ...body, column } },
    );
  }
}
