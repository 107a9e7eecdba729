/** Milliseconds, or text such as `30s` or `7d`. */
export type TimeSpan = number | `${number}${"ms" | "s" | "m" | "h" | "d"}`;

export interface StepOptions {
  /** 3 by default. */
  retries?: number | undefined;
  /** 2 seconds by default. It doubles each time. */
  retryDelay?: TimeSpan | undefined;
}

export interface TaskOptions extends StepOptions {
  /** The task's name by default. */
  queue?: string | undefined;
  leaseMs?: number | undefined;
}

export interface StepAttempt {
  attempt: number;
  /** The same in every attempt, for a service that takes an idempotency key. */
  key: string;
}

/** A value after it has been stored as JSON. */
export type Recorded<Value> = unknown extends Value
  ? unknown
  : Value extends { toJSON(): infer Json }
    ? Json
    : Value extends readonly unknown[] | Record<string, unknown>
      ? { [Key in keyof Value]: undefined extends Value[Key] ? Value[Key] : Recorded<Value[Key]> }
      : undefined extends Value
        ? null
        : Value;

export interface Steps {
  /** Calls the work, and records what it returns. A step that has finished answers from its record. */
  step<Result>(
    name: string,
    work: (attempt: StepAttempt) => Result,
    options?: StepOptions,
  ): Promise<Recorded<Awaited<Result>>>;
  sleep(name: string, time: TimeSpan): Promise<null>;
  /**
   * The payload of the oldest unread signal of that name, or null after the timeout. With a timeout, a signal with no
   * payload gives `true`.
   */
  waitFor<Payload = unknown>(signal: string, options?: { timeout?: TimeSpan | undefined }): Promise<Payload | null>;
  /** A step that an outside worker does. */
  task<Result = unknown>(name: string, input?: unknown, options?: TaskOptions): Promise<Result>;
}

/** These take effect at once, outside any transaction. */
export interface ScriptWorkflows {
  start(name: string, input?: unknown, options?: { id?: string | undefined }): Promise<{ id: string }>;
  signal(runId: string, name: string, payload?: unknown): Promise<unknown>;
}
