import { createStore, useStore } from "../ui/store";
import { askToDiscard, hasUnsavedChanges } from "../ui/unsaved";

/** Where the user is. It is kept in the fragment, as `#/database/page/…?query`, so the server needs to know no page. */
export interface Address {
  database: string;
  path: string[];
  query: URLSearchParams;
}

type Query = Record<string, string | number | null>;

const shown = createStore(location.hash);

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function parse(fragment: string): Address {
  const [path = "", ...query] = fragment.slice(1).split("?");
  const [database = "default", ...rest] = path.split("/").filter(Boolean).map(decode);
  return { database, path: rest, query: new URLSearchParams(query.join("?")) };
}

addEventListener("hashchange", () => {
  const wanted = location.hash;
  if (!hasUnsavedChanges()) {
    shown.set(wanted);
    return;
  }
  history.replaceState(null, "", shown.get() || "#");
  askToDiscard(() => replace(wanted));
});

function replace(fragment: string): void {
  history.replaceState(null, "", fragment);
  shown.set(fragment);
}

export function useAddress(): Address {
  return parse(useStore(shown));
}

export function hrefIn(database: string, path: string[], query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== "");
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return `#/${[database, ...path].map(encodeURIComponent).join("/")}${search && `?${search}`}`;
}

/** A page of the present database. */
export function href(path: string[], query?: Query): string {
  return hrefIn(parse(shown.get()).database, path, query);
}

/** Goes there without asking about unsaved changes, as after saving them. */
export function go(fragment: string): void {
  history.pushState(null, "", fragment);
  shown.set(fragment);
}

/** Sets some of the query's parameters. Null or an empty text removes one. */
export function changeQuery(changes: Query): void {
  const { database, path, query } = parse(shown.get());
  replace(hrefIn(database, path, { ...Object.fromEntries(query), ...changes }));
}
