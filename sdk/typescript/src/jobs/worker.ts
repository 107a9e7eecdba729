import { isPassing } from "../errors.js";
import { withDeadline } from "../http/deadline.js";
import { stringifyJson } from "../json.js";
import { errorOf, type Message } from "../socket/connection.js";
import type { Link } from "../socket/link.js";
import type { Sockets } from "../socket/sockets.js";

export interface Task {
  queue: string;
  workflow: string;
  /** With `step`, the same in every attempt. */
  run: string;
  step: string;
  attempt: number;
  input: unknown;
  /** Aborts when the task is no longer this worker's: its lease ran out, or its run was cancelled. */
  signal: AbortSignal;
}

/** What it returns is the step's result. If it throws, the task is retried as the workflow says. */
export type TaskHandler = (task: Task) => unknown;

export interface WorkerOptions {
  /** How many tasks it takes at once; 1 by default, and at most 100. */
  capacity?: number | undefined;
  /** Gets the reason if the worker ends by itself. By default `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
}

interface TaskMessage extends Message, Omit<Task, "signal"> {
  lease: string;
  leaseMs: number;
  of?: string;
}

interface Held {
  lost: AbortController;
  heartbeat: ReturnType<typeof setInterval>;
  /** The outcome, until the server has stored it. */
  report?: object;
}

/** A socket's message may take 256 KB, with the keys around the result. */
const LARGEST_RESULT = 255 * 1_024;
const LONGEST_ERROR = 4_000;

/** Takes the tasks of some queues, keeps their leases alive, and reports their outcomes, also after a reconnect. */
export class TaskWorker {
  readonly #sockets: Sockets;
  readonly #handlers: Record<string, TaskHandler>;
  readonly #options: WorkerOptions;
  readonly #link: Link;
  readonly #held = new Map<string, Held>();
  readonly #released = new EventTarget();
  #beginning: { resolve(): void; reject(error: unknown): void } | undefined;
  #closing: Promise<void> | undefined;
  /** Tasks from an earlier connection, which the server does not count against this one's capacity. */
  #carried = new Set<string>();

  /** Resolves once the server has accepted the worker. */
  static async start(sockets: Sockets, handlers: Record<string, TaskHandler>, options: WorkerOptions) {
    const worker = new TaskWorker(sockets, handlers, options);
    const accepted = new Promise<void>((resolve, reject) => (worker.#beginning = { resolve, reject }));
    await withDeadline(undefined, sockets.timeoutMs, () => accepted).catch(async (error: unknown) => {
      await worker.close();
      throw error;
    });
    return worker;
  }

  private constructor(sockets: Sockets, handlers: Record<string, TaskHandler>, options: WorkerOptions) {
    this.#sockets = sockets;
    this.#handlers = handlers;
    this.#options = options;
    this.#link = sockets.open("/api/workflow/ws", {
      opened: () => this.#resume(),
      received: (message) => this.#receive(message as TaskMessage),
      lost: (reason) => this.#beginning?.reject(reason),
      ended: (reason) => this.#fail(reason),
    });
    sockets.workers.add(this);
  }

  /** Takes no more tasks, and resolves when those under way are done and stored, or their leases are over. */
  close(): Promise<void> {
    return (this.#closing ??= this.#drain());
  }

  async #drain(): Promise<void> {
    this.#beginning?.reject(new DOMException("The client was closed.", "AbortError"));
    this.#link.send({ type: "SUBSCRIBE", queues: [] });
    while (this.#held.size > 0) {
      await new Promise((resolve) => this.#released.addEventListener("task", resolve, { once: true }));
    }
    await this.#link.close();
    this.#sockets.workers.delete(this);
  }

  #resume(): void {
    this.#carried = new Set(this.#held.keys());
    this.#held.forEach((_, lease) => this.#tell(lease));
    this.#subscribe();
  }

  #subscribe(): void {
    const room = (this.#options.capacity ?? 1) - this.#carried.size;
    if (this.#closing === undefined && (room > 0 || this.#carried.size === 0)) {
      this.#link.send({ type: "SUBSCRIBE", queues: Object.keys(this.#handlers), capacity: room });
    }
  }

  #receive(message: TaskMessage): void {
    const held = this.#held.get(message.lease);
    if (message.type === "SUBSCRIBED") {
      this.#beginning?.resolve();
      this.#beginning = undefined;
    } else if (message.type === "TASK") {
      void this.#perform(message);
    } else if (message.type === "ACK" && message.of !== "HEARTBEAT") {
      this.#release(message.lease);
    } else if (message.type === "ERROR" && held) {
      const error = errorOf(message);
      if (!isPassing(error) && error.code !== "UNAUTHENTICATED") {
        this.#release(message.lease, error);
      }
    }
  }

  async #perform({ lease, leaseMs, queue, workflow, run, step, attempt, input }: TaskMessage): Promise<void> {
    const held: Held = { lost: new AbortController(), heartbeat: setInterval(() => this.#tell(lease), leaseMs / 3) };
    this.#held.set(lease, held);
    try {
      const task = { queue, workflow, run, step, attempt, input, signal: held.lost.signal };
      held.report = { type: "COMPLETE", result: bounded(await this.#handlers[queue]?.(task)) };
    } catch (error) {
      const text = (error instanceof Error ? error.message : String(error)).trim() || "The task failed.";
      held.report = { type: "FAIL", error: text.slice(0, LONGEST_ERROR) };
    }
    this.#tell(lease);
    // By then the lease has run out, and a server that is still away must not hold up close().
    const giveUp = setTimeout(() => this.#release(lease), this.#held.has(lease) ? leaseMs : 0);
    held.lost.signal.addEventListener("abort", () => clearTimeout(giveUp));
  }

  #tell(lease: string): void {
    const held = this.#held.get(lease);
    if (held) {
      this.#link.send(held.report ? { ...held.report, lease } : { type: "HEARTBEAT", lease });
    }
  }

  #release(lease: string, reason?: unknown): void {
    const held = this.#held.get(lease);
    this.#held.delete(lease);
    clearInterval(held?.heartbeat);
    held?.lost.abort(reason);
    this.#released.dispatchEvent(new Event("task"));
    if (this.#carried.delete(lease)) {
      this.#subscribe();
    }
  }

  #fail(reason: unknown): void {
    const unexpected = this.#beginning === undefined && this.#closing === undefined;
    this.#beginning?.reject(reason);
    [...this.#held.keys()].forEach((lease) => this.#release(lease, reason));
    void this.close();
    if (unexpected) {
      (this.#options.onError ?? console.error)(reason);
    }
  }
}

function bounded(result: unknown): unknown {
  if (new TextEncoder().encode(stringifyJson(result ?? null)).length > LARGEST_RESULT) {
    throw new RangeError("The result is larger than 255 KB. Keep it in a table, and return its id.");
  }
  return result;
}
