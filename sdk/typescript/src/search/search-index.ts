import { asQuery, type CallOptions, path, patient } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import type { Metric, Quantization } from "../schema/definitions.js";
import type { EmbeddingOptions } from "./embeddings.js";
import type { SearchOptions, Vector } from "./search.js";

/** One node's copy of a shard. One that is `leaving` serves until the new owners are ready. */
export interface ShardCopy {
  name: string;
  state: "ready" | "building" | "leaving" | "unreachable";
  progress: number;
  problem?: string;
}

/** What a shard has measured of its own recall at ten results. */
export interface RecallCurve {
  parameter: "ef" | "probes";
  queries: number;
  /** Whether those were users' queries, and not stored vectors. */
  real: boolean;
  points: { effort: number; recall: number; atLeast: number; milliseconds: number }[];
}

export interface VectorDetails {
  vectorBytes: number;
  mappedBytes: number;
  structureBytes: number;
  lists?: number;
  curve?: RecallCurve;
  /** What the curve gives for the column's `targetRecall`. */
  effort?: number;
}

/** The optional keys are those of the copy that has come furthest, if any answers. */
export interface ShardStatus {
  /** From 0. */
  number: number;
  state: "ready" | "copying" | "building" | "unavailable";
  ready: boolean;
  nodes: ShardCopy[];
  size?: number;
  progress?: number;
  position?: number;
  method?: string;
  origin?: "database" | "snapshot" | "import";
  simd?: string;
  vectors?: VectorDetails;
  problem?: string;
}

interface IndexState {
  state: "building" | "ready";
  size: number;
  /** From 0 to 1. */
  progress: number;
  /** Such as `exact`, `ivf`, `hnsw` or `bm25`. */
  method?: string;
}

/** A vector index has a `column`, and the keyword index has `fields`. */
export interface IndexPart extends IndexState {
  column?: string;
  fields?: string[];
  metric?: Metric;
  quantization?: Quantization;
  dimensions?: number;
  replicas: number;
  shards: ShardStatus[];
  embeddings?: {
    model: string;
    pending: number;
    failed: number;
    failures: { recordId: string; reason: string }[];
    problem?: string;
  };
}

/** The size, the shards and the method are those of the first index. */
export interface IndexStatus extends IndexState {
  shards: number;
  simd?: string;
  /** Embeddings that are still to be made. */
  pending: number;
  failed: number;
  indexes: IndexPart[];
}

export interface RecallOptions
  extends CallOptions, Pick<SearchOptions, "column" | "limit" | "ef" | "probes" | "targetRecall"> {
  /** By default, 100 of the table's own. */
  vectors?: Vector[] | undefined;
}

/** The times are those of the median query. */
export interface Recall {
  recall: number;
  annMs: number;
  exactMs: number;
  queries: number;
}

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
