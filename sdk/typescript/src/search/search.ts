import type * as api from "../api.js";
import { filterText } from "../filter.js";
import type { CallOptions, RequestOptions } from "../http/request.js";
import { joined, keyOf } from "../records/shapes.js";

export type Vector = api.Vector;

export type SearchOptions = CallOptions & Omit<api.SearchTerms, "vector" | "text">;

export type SearchRequest = CallOptions & Omit<api.SearchRequest, "vectors">;

export interface SearchHit<Row> extends Omit<api.SearchHit, "record" | "collection"> {
  record: Row;
}

export interface SearchResults<Row, Extra = unknown> extends Omit<api.SearchResults, "results"> {
  results: (SearchHit<Row> & Extra)[];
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
