import type * as api from "../api.js";
import { asQuery, type CallOptions, type Page, type PageOptions } from "../http/request.js";
import { Resource } from "../http/resource.js";
import type { Receiver } from "./webhooks.js";

/** By its type, a job has `sql`, a receiver's keys, or `code`. */
export type CronJobInput = api.CronJobInput & Partial<Receiver>;

export type CronJob = api.CronJob & Partial<Receiver>;

export type CronRun = api.CronRun;

/** Cron jobs, by name. */
export class Cron extends Resource<CronJob, CronJobInput> {
  protected readonly root = "/api/cron";

  /** As `list`, without the jobs' `code`, which may be large. */
  summaries(options?: CallOptions): Promise<CronJob[]> {
    return this.transport.send("GET", this.root, { ...options, query: { skipCode: true } });
  }

  /** Runs the job now, or after the run that is under way. */
  run(name: string, options?: CallOptions): Promise<CronRun> {
    return this.transport.send("POST", `${this.one(name)}/run`, options);
  }

  /** Newest first. A name stands for the last job that had it; give an earlier one's id in its place. */
  runs(name: string, options: PageOptions & { status?: CronRun["status"] | undefined } = {}): Promise<Page<CronRun>> {
    return this.transport.send("GET", `${this.one(name)}/runs`, asQuery(options));
  }
}
