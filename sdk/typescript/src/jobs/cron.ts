import type * as api from "../api.js";
import { asQuery, type CallOptions, type Page, type PageOptions, type With } from "../http/request.js";
import { Resource } from "../http/resource.js";
import type { Receiver } from "./webhooks.js";

/** By its type, a job has `sql`, a receiver's keys, or `code`. */
export type CronJobInput = With<api.CronJobInput, "name" | "schedule" | "type"> & Partial<Receiver>;

export type CronJob = api.CronJob & Partial<Receiver>;

export type CronRun = api.CronRun;

/** Cron jobs, by name. */
export class Cron extends Resource<CronJob, CronJobInput> {
  protected readonly root = "/api/cron";

  /** Runs the job now, or after the run that is under way. */
  run(name: string, options?: CallOptions): Promise<CronRun> {
    return this.transport.send("POST", `${this.one(name)}/run`, options);
  }

  /** Newest first. */
  runs(name: string, options: PageOptions & { status?: CronRun["status"] | undefined } = {}): Promise<Page<CronRun>> {
    return this.transport.send("GET", `${this.one(name)}/runs`, asQuery(options));
  }
}
