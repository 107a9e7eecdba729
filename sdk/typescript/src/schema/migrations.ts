import type * as api from "../api.js";
import { download, type DownloadOptions } from "../http/download.js";
import { type CallOptions, type ConfirmOptions, type Content, path, patient } from "../http/request.js";
import { Routes } from "../http/resource.js";
import type { SchemaPlan } from "./tables.js";

export type Migration = api.MigrationSummary;

export type MigrationContent = api.MigrationContent;

export type MigrationStatus = api.MigrationStatus;

const ALL = "/api/migrations";
const one = (version: string, action = "") => ALL + path`/${version}` + action;

/** The versioned migrations of a database. A step that can lose data rejects with a ConfirmRequiredError. */
export class Migrations extends Routes {
  list(options?: CallOptions): Promise<Migration[]> {
    return this.transport.send("GET", ALL, options);
  }

  status(options?: CallOptions): Promise<MigrationStatus> {
    return this.transport.send("GET", `${ALL}/status`, options);
  }

  get(version: string, options?: CallOptions): Promise<api.WholeMigration> {
    return this.transport.send("GET", `${ALL}/load`, { ...options, query: { version } });
  }

  /** The changes since the last migration. Stores nothing. */
  generate(name?: string, options?: CallOptions): Promise<api.GeneratedMigration> {
    return this.transport.send("GET", `${ALL}/generate`, { ...options, query: { name } });
  }

  /** Stores the changes since the last migration as applied, or other YAML as pending. */
  save(migration: { name: string } | { yaml: string }, options?: CallOptions): Promise<api.WholeMigration> {
    return this.transport.send("POST", `${ALL}/save`, { ...options, body: migration });
  }

  upload(yaml: Content, options?: CallOptions): Promise<Migration> {
    return this.transport.send("POST", `${ALL}/upload`, { ...options, content: yaml });
  }

  import(zip: Content, options?: CallOptions): Promise<api.ImportedMigrations> {
    return this.transport.send("POST", `${ALL}/import`, { ...options, content: zip });
  }

  /** One migration as YAML. */
  download(version: string, options?: DownloadOptions): Promise<Response> {
    return download(this.transport, one(version, "/download"), options);
  }

  /** All of them as a ZIP. */
  export(options?: DownloadOptions): Promise<Response> {
    return download(this.transport, `${ALL}/export`, options);
  }

  apply(version: string, options: ConfirmOptions = {}): Promise<Migration> {
    return this.transport.send("POST", one(version, "/apply"), patient(options));
  }

  rollback(version: string, options: ConfirmOptions = {}): Promise<Migration> {
    return this.transport.send("POST", one(version, "/rollback"), patient(options));
  }

  planApply(version: string, options?: CallOptions): Promise<SchemaPlan> {
    return this.transport.send("POST", one(version, "/apply"), { ...options, query: { dryRun: true } });
  }

  planRollback(version: string, options?: CallOptions): Promise<SchemaPlan> {
    return this.transport.send("POST", one(version, "/rollback"), { ...options, query: { dryRun: true } });
  }

  /** Only a pending one. */
  delete(version: string, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", one(version), options);
  }
}
