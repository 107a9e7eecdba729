import {
  filter,
  keyOf,
  type AnyRecord,
  type Column,
  type ColumnType,
  type Filter,
  type Relation,
  type Table,
} from "plinth-sdk";
import { asText } from "../ui/typed";

/** Something that a record has a value for: a column, or a relation that its table owns. */
export type Field =
  | { name: string; type: ColumnType; column: Column }
  | { name: string; type: "to-one"; relation: Relation }
  | { name: string; type: "to-many"; relation: Relation }
  | { name: string; type: "password" };

export type RelationField = Extract<Field, { relation: Relation }>;

export const NUMBER_TYPES: readonly string[] = ["int", "bigint", "float", "decimal"];
export const TEXT_TYPES: readonly string[] = ["varchar", "text", "richtext", "code"];
export const JSON_TYPES: readonly string[] = ["json", "simple-json", "vector"];

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const NAMING_COLUMN = /^(name|title|label|subject|email|filename)$/i;

/** The columns, then the relations, then the times that the server keeps. */
export function fieldsOf(table: Table): Field[] {
  const ofColumn = (column: Column): Field => ({ name: column.name, type: column.type, column });
  const ofRelation = (relation: Relation): Field => ({
    name: relation.propertyName,
    type: relation.type === "many-to-many" ? "to-many" : "to-one",
    relation,
  });
  return [
    ...table.columns.filter((column) => !column.timestampOf).map(ofColumn),
    ...table.relations.filter((relation) => !relation.mappedBy).map(ofRelation),
    ...table.columns.filter((column) => column.timestampOf).map(ofColumn),
  ];
}

export function isSortable(field: Field): boolean {
  const unsortable = [...JSON_TYPES, "array-select", "to-many"].includes(field.type);
  return !unsortable && !("column" in field && field.column.isEncrypted);
}

export function keyNames(table: Table): string[] {
  return table.columns.filter((column) => column.isPrimary).map((column) => column.name);
}

export function idOf(table: Table, record: AnyRecord): string {
  return String(keyOf(keyNames(table).map((name) => asText(record[name]))));
}

/** The column that best tells a person which record this is. */
export function labelColumn(table: Table): string | undefined {
  const texts = table.columns
    .filter((column) => TEXT_TYPES.includes(column.type) && !column.isPrimary && !column.isEncrypted)
    .map((column) => column.name);
  const [first = ""] = texts;
  return /name$/i.test(first) ? first : (texts.find((name) => NAMING_COLUMN.test(name)) ?? texts[0]);
}

export function labelOf(table: Table, record: AnyRecord): string {
  return asText(record[labelColumn(table) ?? ""]) || idOf(table, record);
}

/** Unlike a keyword search, it finds a word that is only partly typed. */
export function filterByWordsOrKey(table: Table, words: string): Filter {
  const couldBe = (type: string) =>
    (type === "uuid" ? UUID : type.endsWith("int") ? /^\d{1,9}$/ : undefined)?.test(words);
  return filter.or(
    ...table.columns.map(({ name, type, isPrimary, isEncrypted }) =>
      TEXT_TYPES.includes(type) && !isEncrypted
        ? filter`${filter.field(name)} ~ ${words}`
        : isPrimary && couldBe(type) && filter`${filter.field(name)} = ${words}`,
    ),
  );
}

/** A name as `filter`, `sort` and `fields` spell it. */
export function spell(name: string): string {
  const plain = /^[A-Za-z_]\w*$/.test(name) && !/^(and|or|not|in|null|true|false)$/i.test(name);
  return plain ? name : `\`${name.replaceAll("`", "``")}\``;
}
