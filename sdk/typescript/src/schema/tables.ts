import type * as api from "../api.js";
import type { SchemaImpact } from "../errors.js";
import { type CallOptions, type ConfirmOptions, type Key, type Method, path, patient } from "../http/request.js";
import { Routes } from "../http/resource.js";
import type { Table, TableInput, Warned } from "./definitions.js";

/** The answer to a dry run. */
export interface SchemaPlan extends SchemaImpact, Warned {
  dryRun: true;
  requiresConfirmation: boolean;
}

export type Adoption = api.AdoptionResult;

const ALL = "/api/table_definition";
const one = (table: Key) => ALL + path`/${table}`;

/** Table definitions, by name or id. A change that can lose data rejects with a ConfirmRequiredError. */
export class Tables extends Routes {
  /** The database's own, and then the system tables. */
  async list(options?: CallOptions): Promise<Table[]> {
    return (await this.transport.send<{ data: Table[] }>("GET", ALL, options)).data;
  }

  get(table: Key, options: CallOptions = {}): Promise<Table> {
    return this.#table("GET", one(table), undefined, options);
  }

  create(table: TableInput, options: CallOptions = {}): Promise<Table & Warned> {
    return this.#table("POST", ALL, table, patient(options));
  }

  update(table: Key, changes: Partial<TableInput>, options: ConfirmOptions = {}): Promise<Table & Warned> {
    return this.#table("PATCH", one(table), changes, patient(options));
  }

  /** Gives the table as it was. */
  delete(table: Key, options: ConfirmOptions = {}): Promise<Table & Warned> {
    return this.#table("DELETE", one(table), undefined, patient(options));
  }

  planCreate(table: TableInput, options?: CallOptions): Promise<SchemaPlan> {
    return this.#plan("POST", ALL, table, options);
  }

  planUpdate(table: Key, changes: Partial<TableInput>, options?: CallOptions): Promise<SchemaPlan> {
    return this.#plan("PATCH", one(table), changes, options);
  }

  planDelete(table: Key, options?: CallOptions): Promise<SchemaPlan> {
    return this.#plan("DELETE", one(table), undefined, options);
  }

  /** Views are saved with {@link update}. */
  async views(table: Key, options?: CallOptions): Promise<api.NamedView[]> {
    const route = path`/api/collections/${table}/views`;
    return (await this.transport.send<api.ViewList>("GET", route, options)).views;
  }

  deleteView(table: Key, slug: string, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", path`/api/collections/${table}/views/${slug}`, options);
  }

  /** Serves tables that already exist in the database: those named, or all. */
  adopt({ tables, dryRun, ...options }: CallOptions & { tables?: string[]; dryRun?: boolean } = {}): Promise<Adoption> {
    return this.transport.send(
      "POST",
      "/api/schema/adopt",
      patient({ ...options, body: { tables }, query: { dryRun } }),
    );
  }

  async #table(method: Method, route: string, body: object | undefined, options: ConfirmOptions) {
    const { data, warnings } = await this.transport.send<{ data: [Table] } & Warned>(method, route, {
      ...options,
      body,
    });
    return warnings ? { ...data[0], warnings } : data[0];
  }

  #plan(method: Method, route: string, body: object | undefined, options: CallOptions | undefined) {
    return this.transport.send<SchemaPlan>(method, route, { ...options, body, query: { dryRun: true } });
  }
}
