import type * as api from "../api.js";
import { filterText } from "../filter.js";
import { type CallOptions, type Page, type PageOptions, path, patient } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import { keyOf, type RecordId } from "../records/shapes.js";
import type { Vector } from "./search.js";

type AlgorithmOf<Request> = Request extends unknown ? Omit<Request, keyof api.ClusteringOptions> : never;
type SavedKeys = "name" | "state" | "problem" | "writeTo" | "filter" | "createdAt";

export type ClusterAlgorithm = AlgorithmOf<api.ClusteringRequest>;

export type ClusterOptions = CallOptions & Omit<api.ClusteringOptions, "name" | "writeTo" | "replace">;

export type SaveClusterOptions = CallOptions & Omit<api.ClusteringOptions, "name">;

export interface MembersOptions extends PageOptions {
  cluster?: number | undefined;
  recordId?: RecordId | undefined;
}

export type ClusterAssignment = Omit<api.ClusterAssignment, "recordId">;

export type ClusterMember = Required<api.ClusterAssignment>;

export type ClusteringSummary = Omit<api.ClusteringSummary, SavedKeys>;

export interface Clustering extends Omit<api.Clustering, SavedKeys> {
  assignments?: ClusterMember[];
}

export type SavedClustering = Required<api.ClusteringSummary>;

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
