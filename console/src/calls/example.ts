import type { Plinth, Table } from "plinth-sdk";
import { fieldsOf, NUMBER_TYPES, type Field } from "../records/fields";
import { isRequired } from "../records/form/values";

export type Action = "List" | "View" | "Create" | "Update" | "Delete" | "Subscribe";

/** What the calls of every client are written from. */
export interface Example {
  url: string;
  /** Absent for the default one. */
  database: string | undefined;
  table: string;
  columns: string[];
  id: string;
  /** Those of the grid, where it has them. */
  query: { filter?: string; search?: string; sort?: string };
  created: Record<string, unknown>;
  changed: Record<string, unknown>;
}

export interface Calls {
  setup: string;
  calls: Partial<Record<Action, string>>;
}

const SAMPLES: Partial<Record<Field["type"], unknown>> = {
  boolean: true,
  date: "2030-01-31",
  datetime: "2030-01-31T12:00:00Z",
  timestamp: "2030-01-31T12:00:00Z",
  uuid: "0190a000-0000-7000-8000-000000000000",
  json: {},
  "simple-json": {},
  "array-select": [],
  "to-one": 1,
};

export function exampleFor(
  plinth: Pick<Plinth, "url" | "database">,
  table: Table,
  { filter, search, sort }: Example["query"],
): Example {
  const writable = fieldsOf(table).filter(isWorthShowing);
  const changeable = writable.filter(
    (field) => "column" in field && field.column.isUpdatable && !field.column.isPrimary,
  );
  const valuesOf = (fields: Field[]) => Object.fromEntries(fields.map((field) => [field.name, sample(field)]));
  const keys = table.columns.filter((column) => column.isPrimary);
  return {
    url: plinth.url,
    database: plinth.database === "default" ? undefined : plinth.database,
    table: table.name,
    columns: table.columns.filter(({ type }) => type !== "vector").map(({ name }) => name),
    id: keys.map(({ type }) => (NUMBER_TYPES.includes(type) ? "1" : "RECORD_ID")).join(","),
    query: { ...(filter && { filter }), ...(search && { search }), ...(sort && { sort }) },
    created: valuesOf(writable),
    changed: valuesOf(changeable.slice(0, 1)),
  };
}

function isWorthShowing(field: Field): boolean {
  if (!("column" in field)) return isRequired(field);
  const { isGenerated, timestampOf, type } = field.column;
  return !isGenerated && !timestampOf && (isRequired(field) || !["file", "vector"].includes(type));
}

function sample(field: Field): unknown {
  const options = "column" in field ? field.column.options : null;
  if (Array.isArray(options)) return SAMPLES[field.type] ?? options[0];
  if (NUMBER_TYPES.includes(field.type)) return options?.min ?? options?.max ?? 1;
  if (options?.format) return options.format === "email" ? "someone@example.com" : "https://example.com";
  return SAMPLES[field.type] ?? "example".slice(0, options?.length);
}
