import type * as api from "../api.js";
import { asQuery, type CallOptions, path, patient } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import type { EmbeddingOptions } from "./embeddings.js";

/** One node's copy of a shard. One that is `leaving` serves until the new owners are ready. */
export type ShardCopy = api.ShardCopy;

/** What a shard has measured of its own recall at ten results. */
export type RecallCurve = api.RecallCurve;

export type VectorDetails = api.VectorDetails;

/** The optional keys are those of the copy that has come furthest, if any answers. */
export type ShardStatus = api.Shard;

/** A vector index has a `column`, and the keyword index has `fields`. */
export type IndexPart = api.Index;

/** The size, the shards and the method are those of the first index. */
export type IndexStatus = api.IndexStatus;

export type RecallOptions = CallOptions & api.RecallRequest;

/** The times are those of the median query. */
export type Recall = api.Recall;

/** The search indexes of one table. */
export class SearchIndex {
  readonly #table: string;
  readonly #transport: Transport;

  constructor(table: string, transport: Transport) {
    this.#table = table;
    this.#transport = transport;
  }

  status(options: EmbeddingOptions = {}): Promise<IndexStatus> {
    return this.#transport.send("GET", path`/api/collections/${this.#table}/index`, asQuery(options));
  }

  /** Answers at once; the old indexes serve until the new ones are complete. */
  rebuild(options: EmbeddingOptions = {}): Promise<IndexStatus> {
    return this.#transport.send("POST", path`/api/collections/${this.#table}/index/rebuild`, asQuery(options));
  }

  /** Reads memory-mapped vectors into the system's cache. */
  prewarm(options: EmbeddingOptions = {}): Promise<IndexStatus> {
    const request = asQuery(patient(options));
    return this.#transport.send("POST", path`/api/collections/${this.#table}/index/prewarm`, request);
  }

  /** Measures the index against an exact search. */
  recall({ signal, timeoutMs, headers, ...body }: RecallOptions = {}): Promise<Recall> {
    const request = patient({ signal, timeoutMs, headers, body });
    return this.#transport.send("POST", path`/api/collections/${this.#table}/index/recall`, request);
  }
}
