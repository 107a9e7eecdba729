/** The server's codes, and three of the client's own, whose status is 0. A newer server may have more. */
export type ErrorCode =
  | "INVALID_REQUEST"
  | "INVALID_FILTER"
  | "INVALID_VALUE"
  | "INVALID_SCHEMA"
  | "INVALID_FILE"
  | "UNKNOWN_FIELD"
  | "LIMIT_EXCEEDED"
  | "UNSUPPORTED"
  | "SCRIPT_REFUSED"
  | "SCRIPT_FAILED"
  | "UNAUTHENTICATED"
  | "INVALID_CREDENTIALS"
  | "INVALID_TOKEN"
  | "FORBIDDEN"
  | "READ_ONLY_REPLICA"
  | "NOT_FOUND"
  | "TABLE_NOT_FOUND"
  | "DATABASE_NOT_FOUND"
  | "METHOD_NOT_ALLOWED"
  | "CONFLICT"
  | "UNIQUE_VIOLATION"
  | "FOREIGN_KEY_VIOLATION"
  | "SCHEMA_CONFLICT"
  | "SCHEMA_CONFIRM_REQUIRED"
  | "GAP"
  | "REQUEST_TIMEOUT"
  | "PRECONDITION_FAILED"
  | "PAYLOAD_TOO_LARGE"
  | "UNSUPPORTED_MEDIA_TYPE"
  | "RATE_LIMITED"
  | "INTERNAL"
  | "UNAVAILABLE"
  | "OVERLOADED"
  | "TIMEOUT"
  | "CONTENDED"
  | "SCHEMA_CHANGED"
  | "STORAGE_FULL"
  | "NETWORK"
  | "NO_ANSWER"
  | "UNEXPECTED_ANSWER"
  | (string & {});

export interface ErrorBody {
  status?: number;
  code: ErrorCode;
  message: string;
  details?: Record<string, unknown>;
  requestId?: string;
}

/** A refusal by the server, or a failure to reach it. An aborted call rejects with its signal's reason instead. */
export class PlinthError extends Error {
  override name = "PlinthError";
  /** The HTTP status; 0 when there was none. */
  readonly status: number;
  readonly code: ErrorCode;
  readonly details: Record<string, unknown>;
  readonly requestId: string | undefined;

  constructor(body: ErrorBody, cause?: unknown) {
    super(body.message, cause === undefined ? undefined : { cause });
    this.status = body.status ?? 0;
    this.code = body.code;
    this.details = body.details ?? {};
    this.requestId = body.requestId;
  }
}

/** What a schema change does, and what it would lose. */
export interface SchemaImpact {
  steps: string[];
  removedTables: string[];
  removedColumns: string[];
  narrowedColumns: string[];
  removedHooks: string[];
  removedCronJobs: string[];
  removedRelationsCount: number;
  affectedRows: number;
}

export interface ConfirmChallenge extends SchemaImpact {
  requiredConfirmHash: string;
  confirmToken: string;
  confirmTtlMs: number;
}

/** The change can lose data. To go ahead, make the same call with `{ confirm: error.challenge }`. */
export class ConfirmRequiredError extends PlinthError {
  override name = "ConfirmRequiredError";

  get challenge(): ConfirmChallenge {
    return this.details as unknown as ConfirmChallenge;
  }
}

export function isErrorBody(value: unknown): value is ErrorBody {
  return typeof value === "object" && value !== null && "code" in value && "message" in value;
}

export function refusal(body: ErrorBody): PlinthError {
  return body.code === "SCHEMA_CONFIRM_REQUIRED" ? new ConfirmRequiredError(body) : new PlinthError(body);
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is PlinthError {
  return error instanceof PlinthError && codes.includes(error.code);
}

/** Whether the same call may well succeed a little later. */
export function isPassing(error: unknown): boolean {
  const codes = ["NETWORK", "NO_ANSWER", "UNEXPECTED_ANSWER", "RATE_LIMITED", "INTERNAL"];
  return hasCode(error, ...codes, "UNAVAILABLE", "OVERLOADED", "TIMEOUT", "CONTENDED", "SCHEMA_CHANGED");
}
