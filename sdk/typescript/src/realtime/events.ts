import type { FilterInput } from "../filter.js";
import type { AnyRecord, RecordId } from "../records/shapes.js";

/** `leave` means that the record no longer matches the filter or the rule, and has only its key. */
export type RecordEvent<Row = AnyRecord> =
  | { id: string; action: "create" | "update" | "delete"; record: Row }
  | { id: string; action: "leave"; record: Partial<Row> };

/** A promise that it returns is awaited: before the next event, or in a group before the acknowledgement. */
export type EventHandler<Row = AnyRecord> = (event: RecordEvent<Row>) => unknown;

export interface SubscribeOptions<Row = AnyRecord> {
  filter?: FilterInput | undefined;
  /** Follows one record. */
  id?: RecordId | undefined;
  /** Begins after this event or `position`; `"0"` is the beginning. */
  since?: string | undefined;
  /** Shares the events with the group's other members. One whose handler throws is delivered again. */
  group?: string | undefined;
  /** How many of a group's events this member handles at once; 1 by default. */
  window?: number | undefined;
  /** Gets the matching records before the first event, and again after a gap. */
  onSnapshot?: ((records: Row[]) => unknown) | undefined;
  /** Events were missed that the server no longer keeps. The subscription goes on from now, so read the records again. */
  onGap?: (() => unknown) | undefined;
  /** Gets what a handler throws, and the reason if the subscription ends by itself. By default `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
  /** Ends the subscription. */
  signal?: AbortSignal | undefined;
  /** For its beginning. */
  timeoutMs?: number | undefined;
}

export interface Subscription {
  /** The last event that was handled, or where it began. Keep it to resume with `since` in another process. */
  readonly position: string | undefined;
  readonly active: boolean;
  /** No handler is called after this. A group's handlers that are under way are still acknowledged. */
  unsubscribe(): void;
}
