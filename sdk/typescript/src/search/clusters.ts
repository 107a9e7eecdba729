import { type FilterInput, filterText } from "../filter.js";
import { type CallOptions, type Page, type PageOptions, path, patient } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import { keyOf, type RecordId } from "../records/shapes.js";
import type { Metric } from "../schema/definitions.js";
import type { Vector } from "./search.js";

interface Means {
  k: number;
  iterations?: number | undefined;
  restarts?: number | undefined;
}

export type ClusterAlgorithm =
  | (Means & { algorithm?: "kmeans" | undefined })
  | (Means & { algorithm: "minibatch"; batchSize?: number | undefined })
  | { algorithm: "hdbscan"; minClusterSize?: number | undefined; minSamples?: number | undefined };

export interface ClusterOptions extends CallOptions {
  column?: string | undefined;
  filter?: FilterInput | undefined;
  /** The most records to learn from. */
  sample?: number | undefined;
  seed?: number | undefined;
  /** The text columns to take tags from, or false for none. */
  tags?: boolean | string[] | { from?: string[]; language?: string; count?: number } | undefined;
  /** Whether to give the cluster of each record of the sample. By default, only when nothing is saved. */
  assignments?: boolean | undefined;
}

export interface SaveClusterOptions extends ClusterOptions {
  /** An int column that is to hold each record's cluster. */
  writeTo?: string | undefined;
  replace?: boolean | undefined;
}

export interface MembersOptions extends PageOptions {
  cluster?: number | undefined;
  recordId?: RecordId | undefined;
}

export interface ClusterAssignment {
  /** -1 for noise. */
  cluster: number;
  /** From the cluster's centre; null for noise. */
  distance: number | null;
}

export interface ClusterMember extends ClusterAssignment {
  recordId: string | number;
}

export interface ClusteringSummary {
  column: string;
  algorithm: "kmeans" | "minibatch" | "hdbscan";
  metric: Metric;
  seed: number;
  /** The records that the sample was drawn from. */
  rows: number;
  sampled: number;
  k: number;
  inertia: number | null;
  silhouette: number | null;
  iterations: number | null;
  converged: boolean | null;
}

export interface Clustering extends ClusteringSummary {
  noise: number;
  /** The examples are the ids of the records nearest to the centre. */
  clusters: { cluster: number; size: number; tags: string[]; examples: (string | number)[]; centre: number[] }[];
  assignments?: ClusterMember[];
}

export interface SavedClustering extends ClusteringSummary {
  name: string;
  state: "assigning" | "ready";
  problem: string | null;
  writeTo: string | null;
  filter: string | null;
  createdAt: string;
}

/** The clusterings of one table's vectors. */
export class Clusters {
  readonly #table: string;
  readonly #transport: Transport;

  constructor(table: string, transport: Transport) {
    this.#table = table;
    this.#transport = transport;
  }

  /** Clusters a sample, and keeps nothing. */
  run(options: ClusterAlgorithm & ClusterOptions): Promise<Clustering> {
    return this.#fit(options);
  }

  /** Clusters a sample, and from then on assigns every record in the background. */
  save(name: string, options: ClusterAlgorithm & SaveClusterOptions): Promise<Clustering & SavedClustering> {
    return this.#fit(options, name);
  }

  async list(options: CallOptions = {}): Promise<SavedClustering[]> {
    return this.#transport.items(this.#all(), options);
  }

  async get(name: string, options?: CallOptions): Promise<Clustering & SavedClustering> {
    return this.#transport.send("GET", this.#one(name), options);
  }

  /** A column that it wrote keeps its values. */
  async delete(name: string, options?: CallOptions): Promise<void> {
    await this.#transport.send("DELETE", this.#one(name), options);
  }

  /** By cluster, and in each the nearest to its centre first. */
  async members(name: string, options: MembersOptions = {}): Promise<Page<ClusterMember>> {
    const { page, perPage, cluster, recordId, ...call } = options;
    const query = { page, perPage, cluster, recordId: recordId === undefined ? undefined : keyOf(recordId).toString() };
    return this.#transport.send("GET", `${this.#one(name)}/members`, { ...call, query });
  }

  /** Finds the cluster of each vector, or of a text that the column's model embeds, and stores nothing. */
  async assign(name: string, given: Vector[] | string, options?: CallOptions): Promise<ClusterAssignment[]> {
    const request = { ...options, body: typeof given === "string" ? { text: given } : { vectors: given } };
    const route = `${this.#one(name)}/assign`;
    return (await this.#transport.send<{ assignments: ClusterAssignment[] }>("POST", route, request)).assignments;
  }

  async #fit<Answer>({ signal, timeoutMs, headers, filter, ...options }: ClusterOptions, name?: string) {
    const body = { ...options, filter: filterText(filter), name };
    return this.#transport.send<Answer>("POST", this.#all(), patient({ signal, timeoutMs, headers, body }));
  }

  #all(): string {
    return path`/api/collections/${this.#table}/clusters`;
  }

  #one(name: string): string {
    return this.#all() + path`/${name}`;
  }
}
