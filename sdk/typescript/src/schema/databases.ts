import { type CallOptions, type ConfirmOptions, path, patient } from "../http/request.js";
import { Routes } from "../http/resource.js";

export interface DatabaseInput {
  name: string;
  description?: string | null;
  /** The roles that may enter; all of them when null or absent. */
  roles?: string[] | null;
}

export interface Database extends DatabaseInput {
  id: number;
  description: string | null;
  created: string;
  updated: string;
}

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
