import type { Page, PageOptions } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import { type ListOptions, reading } from "../records/shapes.js";

export type LogOptions = PageOptions & Pick<ListOptions, "filter">;

/** Entries that the server keeps, newest first. */
export class Log<Entry> {
  readonly #route: string;
  readonly #transport: Transport;

  constructor(route: string, transport: Transport) {
    this.#route = route;
    this.#transport = transport;
  }

  async list({ page, perPage, ...options }: LogOptions = {}): Promise<Page<Entry>> {
    return this.#transport.send("GET", this.#route, reading(options, { page, perPage }));
  }
}
