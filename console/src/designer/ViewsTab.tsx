import { CodeField } from "../ui/editor/CodeField";
import { Input, Select, TextField } from "../ui/fields";
import type { Draft } from "../ui/useDraft";
import { newKey, type TableDraft } from "./draft";
import { ItemCard, ItemList, type ItemProps } from "./ItemList";
import { RuleField } from "./RuleField";

const UNSET = { sql: undefined, filter: undefined, sort: undefined, page: undefined, perPage: undefined };

export function ViewsTab({ draft }: { draft: Draft<TableDraft> }) {
  return (
    <ItemList
      title="Views"
      description="A saved list or one SELECT, read as the table is."
      addLabel="Add view"
      create={() => ({ key: newKey(), slug: "" })}
      {...draft.bind("views")}
    >
      {(props) => <ViewCard table={draft.values.name} {...props} />}
    </ItemList>
  );
}

function ViewCard({ table, item: view, change, remove }: ItemProps<TableDraft["views"][number]> & { table: string }) {
  const summary = (
    <>
      <Input
        aria-label="Slug"
        placeholder="Slug"
        required
        autoFocus={!view.slug}
        value={view.slug}
        onChange={(slug) => change({ slug })}
      />
      <Select
        aria-label="Kind"
        options={["Saved list", "SQL"]}
        value={view.sql == null ? "Saved list" : "SQL"}
        onChange={(kind) => change({ ...UNSET, sql: kind === "SQL" ? `SELECT * FROM ${table}` : undefined })}
      />
    </>
  );
  return (
    <ItemCard label={`View ${view.slug}`} summary={summary} onRemove={remove} startsOpen>
      {view.sql == null ? (
        <div className="columns">
          <TextField
            label="Filter"
            className="mono"
            value={view.filter ?? ""}
            onChange={(filter) => change({ filter: filter || undefined })}
          />
          <TextField
            label="Sort"
            className="mono"
            placeholder="-createdAt"
            value={view.sort ?? ""}
            onChange={(sort) => change({ sort: sort || undefined })}
          />
        </div>
      ) : (
        <CodeField label="SQL" language="sql" value={view.sql} onChange={(sql) => change({ sql })} />
      )}
      <RuleField
        label="Who may read it"
        note="with a rule of its own, it shows every row"
        unset="As the table"
        value={view.rule ?? null}
        onChange={(rule) => change({ rule })}
      />
    </ItemCard>
  );
}
