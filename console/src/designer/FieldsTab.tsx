import { useOwnTables } from "../app/catalog";
import type { Draft } from "../ui/useDraft";
import { ColumnCard } from "./ColumnCard";
import { newColumn, newKey, type RelationDraft, type TableDraft } from "./draft";
import { ItemList } from "./ItemList";
import { RelationCard } from "./RelationCard";

export function FieldsTab({ draft }: { draft: Draft<TableDraft> }) {
  const own = draft.saved.name || draft.values.name;
  const targets = [
    ...new Set([...useOwnTables().map(({ name }) => name), own, "user_definition", "role_definition"]),
  ].filter(Boolean);
  const newRelation = (): RelationDraft => ({
    key: newKey(),
    propertyName: "",
    type: "many-to-one",
    targetTable: targets[0] ?? "",
    isNullable: true,
  });
  return (
    <>
      <ItemList
        title="Columns"
        description="Plinth adds the times at which a record was created and updated."
        addLabel="Add column"
        create={newColumn}
        {...draft.bind("columns")}
      >
        {(props) => !props.item.timestampOf && <ColumnCard table={draft.values} {...props} />}
      </ItemList>
      <ItemList title="Relations" addLabel="Add relation" create={newRelation} {...draft.bind("relations")}>
        {(props) => <RelationCard targets={targets} {...props} />}
      </ItemList>
    </>
  );
}
