import type { CallOptions, Key } from "./request.js";
import { path } from "./request.js";
import type { Transport } from "./transport.js";

/** A group of routes. */
export abstract class Routes {
  protected readonly transport: Transport;

  constructor(transport: Transport) {
    this.transport = transport;
  }
}

/** Things that are listed whole, and are read, changed and deleted by a key. */
export abstract class Resource<Item, Input> extends Routes {
  protected abstract readonly root: string;

  list(options?: CallOptions): Promise<Item[]> {
    return this.transport.send("GET", this.root, options);
  }

  get(key: Key, options?: CallOptions): Promise<Item> {
    return this.transport.send("GET", this.one(key), options);
  }

  create(item: Input, options?: CallOptions): Promise<Item> {
    return this.transport.send("POST", this.root, { ...options, body: item });
  }

  /** Keys that are left out keep their values. */
  update(key: Key, changes: Partial<Input>, options?: CallOptions): Promise<Item> {
    return this.transport.send("PATCH", this.one(key), { ...options, body: changes });
  }

  delete(key: Key, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", this.one(key), options);
  }

  protected one(key: Key): string {
    return this.root + path`/${key}`;
  }
}
