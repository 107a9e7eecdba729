import type * as api from "../api.js";
import { asQuery, type CallOptions, type Page, type PageOptions, path } from "../http/request.js";
import { Resource } from "../http/resource.js";
import type { Transport } from "../http/transport.js";
import type { Sockets } from "../socket/sockets.js";
import { type TaskHandler, TaskWorker, type WorkerOptions } from "./worker.js";

export type WorkflowInput = api.WorkflowInput;

export type Workflow = api.Workflow;

export type RunStatus = api.WorkflowRun["status"];

export type WorkflowRun = api.WorkflowRun;

export type WorkflowStep = api.WorkflowStep;

export interface RunsOptions extends PageOptions {
  workflow?: string | undefined;
  status?: RunStatus | undefined;
}

/** Workflows by name, their runs, and workers for their tasks. */
export class Workflows extends Resource<Workflow, WorkflowInput> {
  protected readonly root = "/api/workflows";
  readonly #sockets: Sockets;

  constructor(transport: Transport, sockets: Sockets) {
    super(transport);
    this.#sockets = sockets;
  }

  /** As `list`, without the workflows' `code`, which may be large. */
  summaries(options?: CallOptions): Promise<api.WorkflowSummary[]> {
    return this.transport.send("GET", this.root, { ...options, query: { skipCode: true } });
  }

  /** With the `id` of a run that is still kept, gives that run and starts no other. */
  start(name: string, input?: unknown, { id, ...options }: CallOptions & { id?: string } = {}): Promise<WorkflowRun> {
    return this.transport.send("POST", `${this.one(name)}/runs`, {
      ...options,
      body: { input, id } satisfies api.RunRequest,
    });
  }

  /** Newest first. */
  runs({ workflow, ...options }: RunsOptions = {}): Promise<Page<WorkflowRun>> {
    return this.transport.send("GET", `${workflow ? this.one(workflow) : this.root}/runs`, asQuery(options));
  }

  getRun(id: string, options?: CallOptions): Promise<api.RunWithSteps> {
    return this.transport.send("GET", path`/api/workflows/runs/${id}`, options);
  }

  signal(runId: string, name: string, payload?: unknown, options?: CallOptions): Promise<WorkflowRun> {
    return this.transport.send("POST", path`/api/workflows/runs/${runId}/signal`, {
      ...options,
      body: { name, payload } satisfies api.SignalRequest,
    });
  }

  cancel(runId: string, options?: CallOptions): Promise<WorkflowRun> {
    return this.transport.send("POST", path`/api/workflows/runs/${runId}/cancel`, options);
  }

  /** Does the tasks of each queue with its handler, until the worker or the client is closed. */
  work(handlers: Record<string, TaskHandler>, options: WorkerOptions = {}): Promise<TaskWorker> {
    return TaskWorker.start(this.#sockets, handlers, options);
  }
}
