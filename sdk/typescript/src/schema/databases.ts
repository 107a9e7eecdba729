import type * as api from "../api.js";
import { type CallOptions, type ConfirmOptions, path, patient, type With } from "../http/request.js";
import { Routes } from "../http/resource.js";

export type DatabaseInput = With<api.DatabaseDefinition, "name">;

export type Database = With<api.SavedDatabase, "name" | "description">;

export class Databases extends Routes {
  list(options?: CallOptions): Promise<Database[]> {
    return this.transport.send("GET", "/api/databases", options);
  }

  create(database: DatabaseInput, options: CallOptions = {}): Promise<Database> {
    return this.transport.send("POST", "/api/databases", { ...patient(options), body: database });
  }

  update(name: string, changes: Omit<DatabaseInput, "name">, options?: CallOptions): Promise<Database> {
    return this.transport.send("PATCH", path`/api/databases/${name}`, { ...options, body: changes });
  }

  /** Rejects with a ConfirmRequiredError until it is confirmed. */
  delete(name: string, options: ConfirmOptions = {}): Promise<void> {
    return this.transport.send("DELETE", path`/api/databases/${name}`, patient(options));
  }
}
