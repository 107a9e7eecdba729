import type { ColumnInput, RelationInput, Table, TableInput, View } from "plinth-sdk";
import { JSON_TYPES, NUMBER_TYPES } from "../records/fields";
import { changedKeys, readJson, readNumber } from "../ui/typed";
import { toReceiverInput } from "../webhooks/receiver";
import { hasChoices, isNewKey, namesOf, type ColumnDraft, type TableDraft } from "./draft";

const TEXT_OPTIONS = ["pattern", "format", "metric", "quantization", "index"];

/** Only what differs from `saved`, so that the rest stays exactly as the server has it. */
export function toChanges(saved: TableDraft, draft: TableDraft): Partial<TableInput> {
  const [before, after] = [toInput(saved, saved), toInput(saved, draft)];
  const changes = changedKeys(before, after);
  const trimmed = <Item extends { id?: number }>(old: Item[], item: Item) =>
    changedKeys(
      old.find(({ id }) => id === item.id),
      item,
    );
  return {
    ...changes,
    columns: changes.columns?.map((column) => ({
      ...trimmed(before.columns, column),
      id: column.id,
      name: column.name,
    })),
    relations: changes.relations?.map((relation) => ({
      ...trimmed(before.relations, relation),
      id: relation.id,
      propertyName: relation.propertyName,
    })),
  };
}

/** An index of a field that was removed goes with it. */
export function toInput(saved: TableDraft, draft: TableDraft) {
  const [savedNames, names] = [namesOf(saved), namesOf(draft)];
  const isKept = (key: string) => names.has(key) || !(savedNames.has(key) || isNewKey(key));
  const named = (keys: string[]) => keys.filter(isKept).map((key) => names.get(key) ?? key);
  const whole = (indexes: string[][]) => indexes.filter((keys) => keys.length > 0 && keys.every(isKept)).map(named);
  const byRole = (rules: Table["fieldRules"]) =>
    rules && Object.fromEntries(Object.entries(rules).map(([role, keys]) => [role, named(keys)]));
  const searched = named(draft.search?.fields ?? []);
  const { name, description, isSingleRecord, listRule, viewRule, createRule, updateRule, deleteRule, ttl } = draft;
  return {
    ...{ name, description, isSingleRecord, listRule, viewRule, createRule, updateRule, deleteRule },
    columns: draft.columns.filter((column) => !column.timestampOf).map((column) => toColumnInput(column, named)),
    relations: draft.relations.map((relation): RelationInput => withoutKey(relation)),
    uniques: whole(draft.uniques),
    indexes: whole(draft.indexes),
    fieldRules: byRole(draft.fieldRules),
    fieldEditRules: byRole(draft.fieldEditRules),
    views: draft.views.map((view): View => withoutKey(view)),
    triggers: draft.triggers.map(({ id, name, action, active, ...receiver }) => ({
      ...toReceiverInput(receiver),
      id,
      name,
      action,
      active,
    })),
    search: searched.length > 0 ? { ...draft.search, fields: searched } : null,
    ttl: ttl && (ttl.column ? { ...ttl, column: names.get(ttl.column) ?? ttl.column } : (ttl.after ?? null)),
  } satisfies TableInput;
}

function withoutKey<Item extends object>(item: Item): Item {
  return { ...item, key: undefined };
}

function toColumnInput({ choices, embed, ...column }: ColumnDraft, named: (keys: string[]) => string[]): ColumnInput {
  const given = Object.entries(column.options).flatMap(([option, text]) =>
    text
      ? [[option, TEXT_OPTIONS.includes(option) ? text : readNumber(`The ${option} of ${column.name}`, text)] as const]
      : [],
  );
  const options = {
    ...Object.fromEntries(given),
    ...(embed?.from.length && { embed: { ...embed, from: named(embed.from) } }),
  };
  return {
    ...withoutKey(column),
    defaultValue: readDefault(column),
    options: hasChoices(column.type) ? choices.split("\n").filter((choice) => choice.trim()) : options,
  };
}

function readDefault({ name, type, defaultValue: text }: Pick<ColumnDraft, "name" | "type" | "defaultValue">): unknown {
  if (NUMBER_TYPES.includes(type)) return readNumber(`The default of ${name}`, text);
  if ([...JSON_TYPES, "array-select", "boolean"].includes(type)) return readJson(`The default of ${name}`, text);
  return text || null;
}
