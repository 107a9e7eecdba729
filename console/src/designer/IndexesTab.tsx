import { JSON_TYPES } from "../records/fields";
import type { Draft } from "../ui/useDraft";
import type { TableDraft } from "./draft";
import { FieldChoices } from "./FieldChoices";
import { ItemCard, ItemList } from "./ItemList";

const KINDS = [
  {
    kind: "uniques",
    title: "Uniques",
    addLabel: "Add unique",
    description: "No two records may agree in all of these fields.",
  },
  {
    kind: "indexes",
    title: "Indexes",
    addLabel: "Add index",
    description: "They speed up filters and sorts on their first fields.",
  },
] as const;

export function IndexesTab({ draft: { values: table, change } }: { draft: Draft<TableDraft> }) {
  const indexable = [
    ...table.columns.filter(({ type, isEncrypted }) => ![...JSON_TYPES, "array-select"].includes(type) && !isEncrypted),
    ...table.relations.filter(({ type, mappedBy }) => !mappedBy && type !== "many-to-many"),
  ].map(({ key }) => key);

  return KINDS.map(({ kind, ...list }) => (
    <ItemList
      key={kind}
      {...list}
      create={() => ({ key: "", fields: [] })}
      value={table[kind].map((fields, position) => ({ key: String(position + 1), fields }))}
      onChange={(indexes) => change({ [kind]: indexes.map(({ fields }) => fields) })}
    >
      {({ item, change: changeIndex, remove }) => (
        <ItemCard
          label={`Index ${item.key}`}
          onRemove={remove}
          summary={
            <FieldChoices
              table={table}
              keys={indexable}
              value={item.fields}
              onChange={(fields) => changeIndex({ fields })}
            />
          }
        />
      )}
    </ItemList>
  ));
}
