import type { Column, ColumnType, Relation, Table, View } from "plinth-sdk";
import { JSON_TYPES } from "../records/fields";
import { asJson, asText } from "../ui/typed";
import { toReceiverDraft, type ReceiverDraft } from "../webhooks/receiver";

/**
 * A table while it is designed. Each field has a `key` that lasts through renames: the name that it was saved under, or
 * a made-up one. Indexes and the like refer to fields by key, and get the names when the table is saved.
 */
export interface TableDraft extends Omit<
  Table,
  "id" | "isSystem" | "isAdopted" | "columns" | "relations" | "views" | "triggers"
> {
  columns: ColumnDraft[];
  relations: RelationDraft[];
  views: (View & { key: string })[];
  triggers: TriggerDraft[];
}

export interface ColumnDraft extends Omit<Column, "id" | "options" | "defaultValue"> {
  key: string;
  id?: number;
  defaultValue: string;
  options: Partial<Record<string, string>>;
  /** One on each line. */
  choices: string;
  embed: { from: string[]; model?: string } | undefined;
}

export type RelationDraft = Omit<Relation, "id"> & { key: string; id?: number };

export type TriggerDraft = ReceiverDraft &
  Pick<Table["triggers"][number], "action" | "active" | "name"> & { key: string; id?: number };

let lastKey = 0;

/** No name can hold a NUL. */
export const newKey = () => `\0${++lastKey}`;

export const isNewKey = (key: string) => key.startsWith("\0");

export const hasChoices = (type: ColumnType) => type === "enum" || type === "array-select";

export function newColumn(): ColumnDraft {
  const flags = {
    isPrimary: false,
    isGenerated: false,
    isNullable: true,
    isUpdatable: true,
    isPublished: true,
    isEncrypted: false,
  };
  const unset = { description: null, readRule: null, writeRule: null, embed: undefined };
  return { key: newKey(), name: "", type: "varchar", defaultValue: "", options: {}, choices: "", ...flags, ...unset };
}

export function newTable(): TableDraft {
  return {
    name: "",
    description: null,
    isSingleRecord: false,
    columns: [{ ...newColumn(), name: "id", type: "int", isPrimary: true, isGenerated: true, isNullable: false }],
    ...{ relations: [], uniques: [], indexes: [], views: [], triggers: [], search: null, ttl: null },
    ...{ listRule: null, viewRule: null, createRule: null, updateRule: null, deleteRule: null },
    ...{ fieldRules: null, fieldEditRules: null },
  };
}

export function toDraft(table: Table): TableDraft {
  return {
    ...table,
    columns: table.columns.map(toColumnDraft),
    relations: table.relations.map((relation) => ({ ...relation, key: relation.propertyName })),
    views: table.views.map((view) => ({ ...view, key: view.slug })),
    triggers: table.triggers.map(({ id, name, action, active, ...receiver }) => ({
      ...toReceiverDraft(receiver),
      id,
      name,
      action,
      active,
      key: String(id),
    })),
  };
}

function toColumnDraft(column: Column): ColumnDraft {
  const { embed, ...options } = Array.isArray(column.options) ? {} : (column.options ?? {});
  const isJson = JSON_TYPES.includes(column.type) || column.type === "array-select";
  return {
    ...column,
    key: column.name,
    defaultValue: isJson ? asJson(column.defaultValue) : asText(column.defaultValue),
    options: Object.fromEntries(Object.entries(options).map(([name, value]) => [name, asText(value)])),
    choices: Array.isArray(column.options) ? column.options.join("\n") : "",
    embed,
  };
}

/** Each field's present name, by key. */
export function namesOf({ columns, relations }: TableDraft): Map<string, string> {
  return new Map([
    ...columns.map(({ key, name }) => [key, name] as const),
    ...relations.map(({ key, propertyName }) => [key, propertyName] as const),
  ]);
}
