// What a script can throw, and how the server is told of it.
import { placeOf, type Place } from "./places.ts";

/** The server cuts texts much shorter, but must first see whole any secret that it has to mask. */
const LONGEST_TEXT = 100_000;

/** A refusal of the server's, as it sends it. It knows each again by its number. */
export interface Refusal {
  number: number;
  status: number;
  code: string;
  message: string;
  details: unknown;
}

export interface Failure extends Partial<Place> {
  message: string;
  /** Of `ctx.fail`. */
  status?: number;
  refusal?: number;
}

/** What `ctx.fail` throws. */
export class ScriptRefusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const origins = new WeakMap<object, { session: number; number: number; site: Error | undefined }>();

/** @param site made where the script asked, for its stack trace */
export function refusalError(
  refusal: Refusal,
  session: number,
  site: Error | undefined,
  Type: ErrorConstructor,
): Error {
  const error = Object.assign(new Type(refusal.message), refusal);
  origins.set(error, { session, number: refusal.number, site });
  return error;
}

export const textOf: (value: unknown) => string = String;

export function shorten(text: string): string {
  return text.slice(0, LONGEST_TEXT).toWellFormed();
}

export function describe(value: unknown): string {
  if (typeof value !== "object" || value instanceof Error) return textOf(value);
  try {
    return JSON.stringify(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

/** Packages often wrap an error in one that says little, such as "Connection error". */
function describeWithCause(thrown: unknown): string {
  const cause = thrown instanceof Error ? thrown.cause : undefined;
  return cause === undefined ? describe(thrown) : `${describe(thrown)} Caused by: ${describe(cause)}`;
}

/** A refusal passes on as it is only in the session that it was made for. A module could keep one for a later call. */
export function explain(thrown: unknown, session?: number): Failure {
  try {
    if (thrown instanceof ScriptRefusal) return { status: thrown.status, message: shorten(thrown.message) };
    const origin = origins.get(thrown as object);
    return {
      message: shorten(origin ? (thrown as Error).message : describeWithCause(thrown)),
      refusal: origin?.session === session ? origin?.number : undefined,
      ...placeOf(origin?.site ?? thrown),
    };
  } catch {
    return { message: "It threw something that cannot be shown" };
  }
}
