import type * as api from "../api.js";
import { filterText } from "../filter.js";
import { type CallOptions, patient, type RequestOptions } from "../http/request.js";
import { joined, keyOf } from "../records/shapes.js";

/** The records with these ids, or those that pass the filter, or all. */
export type ComparedRecords = api.ComparedRecords;

export type DistanceSide = api.DistanceSide;

export type JoinSide = api.JoinSide;

/** The name of a table, or a side that is of the first one's table unless it names a collection. */
export type OtherSide<Side> = string | (Side & { collection?: string | undefined });

export type DistancesRequest = CallOptions & api.DistancesRequest;

export type JoinRequest = CallOptions & api.JoinRequest;

/** Records go by their ids, and vectors that were sent by their positions. */
export type Distances = api.Distances;

export interface Joined<Left, Right> extends Omit<api.Joined, "pairs"> {
  /** Nearest first. */
  pairs: { left: Left; right: Right; distance: number }[];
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
