import { asQuery, type CallOptions, type Page, type PageOptions } from "../http/request.js";
import { Resource } from "../http/resource.js";
import type { Receiver } from "./webhooks.js";

/** By its type, a job has `sql`, a receiver's keys, or `code`. */
export interface CronJobInput extends Partial<Receiver> {
  name: string;
  /** Five fields, or six with seconds first. */
  schedule: string;
  type: "sql" | "http" | "script";
  timezone?: string;
  database?: string;
  /** Deletes the job after its first success. */
  once?: boolean;
  active?: boolean;
  sql?: string;
  code?: string;
}

export interface CronJob extends CronJobInput {
  id: string;
  timezone: string;
  database: string;
  once: boolean;
  active: boolean;
  nextRunAt?: string;
  createdAt: string;
}

export interface CronRun {
  id: number;
  name: string;
  status: "pending" | "running" | "success" | "failed" | "cancelled";
  scheduledAt: string | null;
  startedAt: string | null;
  finishedAt: string | null;
  result: unknown;
  error: string | null;
}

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
