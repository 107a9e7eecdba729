import { PlinthError } from "../errors.js";
import type { FilterInput } from "../filter.js";
import { type Content, type Page, type PageOptions, path } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import { parseJson } from "../json.js";
import type { EventHandler, SubscribeOptions, Subscription } from "../realtime/events.js";
import type { Realtime } from "../realtime/realtime.js";
import { Clusters } from "../search/clusters.js";
import {
  type Distances,
  type DistancesRequest,
  type Joined,
  type JoinRequest,
  measuring,
  pairing,
} from "../search/comparisons.js";
import { SearchIndex } from "../search/search-index.js";
import { type SearchRequest, type SearchResults, searching } from "../search/search.js";
import {
  type AnyRecord,
  joined,
  type ListOptions,
  type Names,
  reading,
  type RecordId,
  type RecordOptions,
  recordPath,
  recordsPath,
  type TableTypes,
  type TypesOf,
  type WriteOptions,
  writing,
} from "./shapes.js";
import { type ExportOptions, exportFile, importFile, type ImportOptions, type ImportResult } from "./transfer.js";

export interface AggregateOptions extends PageOptions, Pick<ListOptions, "filter" | "search" | "sort"> {
  /** Such as `count(),sum(total)`. */
  aggregate: Names;
  groupBy?: Names | undefined;
}

export interface TreeOptions extends RecordOptions, Pick<ListOptions, "filter"> {
  /** Needed when the table has several relations to itself. */
  relation?: string | undefined;
  depth?: number | undefined;
}

const PAGE_OF_A_WALK = 500;

/** The records of one table. */
export class Collection<Types extends TableTypes = TypesOf<AnyRecord>> {
  readonly name: string;
  /** For admins. */
  readonly index: SearchIndex;
  /** For admins. */
  readonly clusters: Clusters;
  readonly #transport: Transport;
  readonly #realtime: Realtime;

  constructor(name: string, transport: Transport, realtime: Realtime) {
    this.name = name;
    this.index = new SearchIndex(name, transport);
    this.clusters = new Clusters(name, transport);
    this.#transport = transport;
    this.#realtime = realtime;
  }

  async getList(page?: number, perPage?: number, options: ListOptions = {}): Promise<Page<Types["record"]>> {
    return this.#transport.send("GET", recordsPath(this.name), reading(options, { page, perPage }));
  }

  /** Every matching record, fetched a page at a time by cursor. */
  async *iterate(options: ListOptions & { perPage?: number } = {}): AsyncGenerator<Types["record"], void> {
    let cursor = options.cursor;
    do {
      const page = await this.getList(undefined, options.perPage ?? PAGE_OF_A_WALK, {
        ...options,
        cursor,
        skipTotal: true,
      });
      yield* page.items;
      cursor = page.nextCursor ?? undefined;
    } while (cursor !== undefined);
  }

  async getFullList(options?: ListOptions): Promise<Types["record"][]> {
    const records = [];
    for await (const record of this.iterate(options)) {
      records.push(record);
    }
    return records;
  }

  /** Rejects with NOT_FOUND when nothing matches. */
  async getFirst(filter: FilterInput, options?: ListOptions): Promise<Types["record"]> {
    const [first] = (await this.getList(1, 1, { ...options, filter, skipTotal: true })).items;
    if (first === undefined) {
      throw new PlinthError({ status: 404, code: "NOT_FOUND", message: `No record of ${this.name} matches.` });
    }
    return first;
  }

  async getOne(id: RecordId, options: RecordOptions = {}): Promise<Types["record"]> {
    return this.#transport.send("GET", recordPath(this.name, id), reading(options));
  }

  /** With the tag that `ifMatch` takes. */
  async getTagged(id: RecordId, options: RecordOptions = {}): Promise<{ record: Types["record"]; etag: string }> {
    return this.#transport.exchange("GET", recordPath(this.name, id), reading(options), async (response) => ({
      record: parseJson(await response.text()) as Types["record"],
      etag: response.headers.get("etag") ?? "",
    }));
  }

  async getView<Row = AnyRecord>(slug: string, page?: number, perPage?: number, options: ListOptions = {}) {
    const route = recordsPath(this.name) + path`/views/${slug}`;
    return this.#transport.send<Page<Row>>("GET", route, reading(options, { page, perPage }));
  }

  /** Each row has the keys that were asked for, such as `count()`. */
  async aggregate({ aggregate, groupBy, page, perPage, ...options }: AggregateOptions): Promise<AnyRecord[]> {
    const query = { aggregate: joined(aggregate), groupBy: joined(groupBy), page, perPage };
    return this.#transport.items(path`/api/collections/${this.name}/aggregate`, reading(options, query));
  }

  ancestors(id: RecordId, options: TreeOptions = {}) {
    return this.#walk(id, "ancestors", options);
  }

  descendants(id: RecordId, options: TreeOptions = {}) {
    return this.#walk(id, "descendants", options);
  }

  async create(values: Types["create"], options: WriteOptions = {}): Promise<Types["record"]> {
    return this.#transport.send("POST", recordsPath(this.name), writing(options, values));
  }

  async update(id: RecordId, changes: Types["update"], options: WriteOptions = {}): Promise<Types["record"]> {
    return this.#transport.send("PATCH", recordPath(this.name, id), writing(options, changes));
  }

  /** Updates the record whose key is among the values, or else creates it. */
  async upsert(values: Types["create"], options: Omit<WriteOptions, "ifMatch"> = {}): Promise<Types["record"]> {
    return this.#transport.send("PUT", recordsPath(this.name), writing(options, values));
  }

  async delete(id: RecordId, options: WriteOptions = {}): Promise<void> {
    await this.#transport.send("DELETE", recordPath(this.name, id), writing(options));
  }

  /** By vector, by meaning (`text`), by keywords (`query`), or by both kinds. */
  async search(request: SearchRequest): Promise<SearchResults<Types["record"]>> {
    return this.#transport.send("POST", path`/api/collections/${this.name}/search`, searching(request));
  }

  /** The exact distance from each of some records or vectors to each of some others. */
  async distances(request: DistancesRequest = {}): Promise<Distances> {
    return this.#transport.send("POST", path`/api/collections/${this.name}/distances`, measuring(request));
  }

  /** Pairs these records one to one with others, by their vectors. */
  async join<Other = AnyRecord>(request: JoinRequest): Promise<Joined<Types["record"], Other>> {
    return this.#transport.send("POST", path`/api/collections/${this.name}/join`, pairing(request));
  }

  /** Resolves once every later write will reach the handler, also across reconnects. */
  subscribe(
    handler: EventHandler<Types["record"]>,
    options?: SubscribeOptions<Types["record"]>,
  ): Promise<Subscription> {
    return this.#realtime.subscribe(this.name, handler, options);
  }

  /** Writes every row of a CSV, TSV, JSON, JSON Lines or xlsx file, or none. */
  import(file: Content, options: ImportOptions = {}): Promise<ImportResult> {
    return importFile(this.#transport, this.name, file, options);
  }

  /** Take the file with `.blob()` or `.text()`, or stream its `.body`. */
  export(options: ExportOptions = {}): Promise<Response> {
    return exportFile(this.#transport, this.name, options);
  }

  async #walk(id: RecordId, way: string, { relation, depth, ...options }: TreeOptions) {
    const route = `${recordPath(this.name, id)}/${way}`;
    return this.#transport.items<{ depth: number; record: Types["record"] }>(
      route,
      reading(options, { relation, depth }),
    );
  }
}
