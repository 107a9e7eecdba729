import { type FilterInput, filterText } from "../filter.js";
import type { CallOptions, RequestOptions } from "../http/request.js";
import { joined, keyOf, type Names, type RecordId } from "../records/shapes.js";

export type Vector = readonly number[] | Float32Array | Float64Array;

export interface SearchOptions extends CallOptions {
  /** Keywords. With a vector, `text` or `like` too, the two rankings are fused. */
  query?: string | undefined;
  column?: string | undefined;
  limit?: number | undefined;
  /** The greatest distance, inclusive. */
  threshold?: number | undefined;
  filter?: FilterInput | undefined;
  fields?: Names | undefined;
  expand?: Names | undefined;
  /** True scans every vector, and false uses the index. */
  exact?: boolean | undefined;
  targetRecall?: number | undefined;
  ef?: number | undefined;
  probes?: number | undefined;
  /** Picks results that differ from each other. */
  mmr?: boolean | { fetchK?: number; lambda?: number } | undefined;
  /** Ranks the best `fetchK` again, by the many vectors that each holds in `column`. */
  maxSim?: { column: string; vectors: Vector[]; fetchK?: number; metric?: "cosine" | "ip" } | undefined;
  rrfK?: number | undefined;
  highlight?: boolean | undefined;
}

export interface SearchRequest extends SearchOptions {
  vector?: Vector | undefined;
  /** Embedded by the column's model. */
  text?: string | undefined;
  /** Finds the neighbours of this record. */
  like?: RecordId | undefined;
}

export interface SearchHit<Row> {
  record: Row;
  /** Lower is nearer. Null for a record that only keywords found. */
  distance: number | null;
  score: number;
  /** For each field, its matching passages as escaped HTML with `<mark>`. */
  highlights?: Record<string, string>;
}

export interface SearchResults<Row, Extra = unknown> {
  results: (SearchHit<Row> & Extra)[];
  count: number;
}

export function searching({ signal, timeoutMs, headers, ...request }: SearchRequest, more?: object): RequestOptions {
  const spelled = {
    filter: filterText(request.filter),
    fields: joined(request.fields),
    expand: joined(request.expand),
    like: request.like === undefined ? undefined : keyOf(request.like),
  };
  return { signal, timeoutMs, headers, body: { ...request, ...spelled, ...more } };
}
