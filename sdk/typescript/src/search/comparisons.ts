import { type FilterInput, filterText } from "../filter.js";
import { type CallOptions, patient, type RequestOptions } from "../http/request.js";
import { joined, keyOf, type Names, type RecordId } from "../records/shapes.js";
import type { Metric } from "../schema/definitions.js";
import type { Vector } from "./search.js";

/** The records with these ids, or those that pass the filter, or all. */
export interface ComparedRecords {
  column?: string | undefined;
  ids?: RecordId[] | undefined;
  filter?: FilterInput | undefined;
}

export interface DistanceSide extends ComparedRecords {
  /** In place of records. */
  vectors?: Vector[] | undefined;
}

export interface JoinSide extends ComparedRecords {
  fields?: Names | undefined;
  expand?: Names | undefined;
}

/** The name of a table, or a side that is of the first one's table unless it names a collection. */
export type OtherSide<Side> = string | (Side & { collection?: string | undefined });

export interface DistancesRequest extends CallOptions, DistanceSide {
  /** By default, the first side again. */
  to?: OtherSide<DistanceSide> | undefined;
  metric?: Metric | undefined;
}

export interface JoinRequest extends CallOptions, JoinSide {
  with: OtherSide<JoinSide>;
  metric?: Metric | undefined;
  /** The greatest distance within a pair. */
  threshold?: number | undefined;
}

/** Records go by their ids, and vectors that were sent by their positions. */
export interface Distances {
  metric: Metric;
  rows: (string | number)[];
  columns: (string | number)[];
  distances: number[][];
}

export interface Joined<Left, Right> {
  metric: Metric;
  count: number;
  /** Nearest first. */
  pairs: { left: Left; right: Right; distance: number }[];
  unmatched: { left: (string | number)[]; right: (string | number)[] };
}

export function measuring({ signal, timeoutMs, headers, to, ...from }: DistancesRequest): RequestOptions {
  return patient({ signal, timeoutMs, headers, body: { ...spelled(from), to: spelledOther(to) } });
}

export function pairing({ signal, timeoutMs, headers, with: right, ...left }: JoinRequest): RequestOptions {
  return patient({ signal, timeoutMs, headers, body: { ...spelled(left), with: spelledOther(right) } });
}

function spelledOther(side: OtherSide<JoinSide> | undefined) {
  return typeof side === "object" ? spelled(side) : side;
}

function spelled(side: JoinSide) {
  const { ids, filter, fields, expand } = side;
  return { ...side, ids: ids?.map(keyOf), filter: filterText(filter), fields: joined(fields), expand: joined(expand) };
}
