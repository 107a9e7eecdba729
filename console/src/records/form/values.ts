import { asJson, asText, readJson, readNumber } from "../../ui/typed";
import { JSON_TYPES, NUMBER_TYPES, TEXT_TYPES, type Field } from "../fields";
import { linkedIds } from "../related";

/** A value while it is edited: text, so that no number is rounded, or a list of ids or choices. */
export type Entry = string | string[];

export function toEntry({ type }: Pick<Field, "type">, value: unknown): Entry {
  if (type === "to-one" || type === "to-many" || type === "array-select") return linkedIds(value);
  return JSON_TYPES.includes(type) ? asJson(value) : asText(value);
}

/** What is left empty is null, except text that cannot be. */
export function fromEntry(field: Field, entry: Entry): unknown {
  if (Array.isArray(entry)) return field.type === "to-one" ? (entry[0] ?? null) : entry;
  if (NUMBER_TYPES.includes(field.type)) return readNumber(field.name, entry);
  if (JSON_TYPES.includes(field.type)) return readJson(field.name, entry);
  if (entry === "") return TEXT_TYPES.includes(field.type) && isRequired(field) ? "" : null;
  return field.type === "boolean" ? entry === "true" : entry;
}

export function isRequired(field: Field): boolean {
  if (field.type === "password") return false;
  return ("column" in field ? field.column : field.relation).isNullable === false;
}

/** What a new record's field shows. The server fills in "now" itself. */
export function initialValue(field: Field): unknown {
  if (!("column" in field)) return null;
  const { type, defaultValue, isNullable } = field.column;
  if (defaultValue === "now" && !TEXT_TYPES.includes(type)) return null;
  return defaultValue ?? (type === "boolean" && !isNullable ? false : null);
}
