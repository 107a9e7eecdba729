import { Trash2 } from "lucide-react";
import type { Table } from "plinth-sdk";
import { useState } from "react";
import { go, href } from "../app/address";
import { reloadTables } from "../app/catalog";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { Notice } from "../ui/Notice";
import { Tabs } from "../ui/Tabs";
import { toastWarnings } from "../ui/Toasts";
import { useDraft } from "../ui/useDraft";
import { withConfirmation } from "./confirmation";
import "./designer.css";
import { newTable, toDraft } from "./draft";
import { FieldsTab } from "./FieldsTab";
import { IndexesTab } from "./IndexesTab";
import { OptionsTab } from "./OptionsTab";
import { toChanges, toInput } from "./request";
import { RulesTab } from "./RulesTab";
import { TriggersTab } from "./TriggersTab";
import { ViewsTab } from "./ViewsTab";

const TABS = {
  Fields: FieldsTab,
  Indexes: IndexesTab,
  Rules: RulesTab,
  Views: ViewsTab,
  Triggers: TriggersTab,
  Options: OptionsTab,
};

type TabName = keyof typeof TABS;

interface Props {
  /** Absent for a new one. */
  table?: Table;
  firstTab?: TabName;
  onClose: () => void;
}

export function Designer({ table, firstTab = "Fields", onClose }: Props) {
  const plinth = usePlinth();
  const { tables } = plinth.settings;
  const draft = useDraft(table ? toDraft(table) : newTable());
  const [tab, setTab] = useState(firstTab);
  const Content = TABS[tab];

  async function save() {
    if (table && !draft.dirty) return;
    const saved = table
      ? await withConfirmation("Apply the change", (confirm) =>
          tables.update(table.id, toChanges(draft.saved, draft.values), { confirm }),
        )
      : await tables.create(toInput(draft.saved, draft.values));
    toastWarnings(`Saved ${saved.name}.`, saved.warnings);
    await reloadTables(plinth);
    if (saved.name !== table?.name) go(href(["tables", saved.name]));
  }

  async function drop({ id }: Table) {
    await withConfirmation("Drop the table", (confirm) => tables.delete(id, { confirm }));
    await reloadTables(plinth);
    go(href(["tables"]));
  }

  return (
    <FormDialog
      shape="wide"
      title={table ? `Design ${table.name}` : "New table"}
      saveLabel={table ? "Save" : "Create"}
      dirty={draft.dirty}
      save={save}
      onClose={onClose}
      otherActions={
        table &&
        !table.isSystem && (
          <ActionButton
            tone="quiet"
            icon={Trash2}
            label="Drop table"
            run={() => drop(table)}
            done={`Dropped ${table.name}.`}
          />
        )
      }
    >
      <div className="columns">
        <TextField label="Table name" required disabled={table?.isSystem} {...draft.bind("name")} />
        <TextField
          label="Description"
          disabled={table?.isSystem}
          value={draft.values.description ?? ""}
          onChange={(text) => draft.change({ description: text || null })}
        />
      </div>
      {table?.isSystem && (
        <Notice tone="info">
          This is a system table. You can add to it and set its rules, but its own fields stay.
        </Notice>
      )}
      {table?.isAdopted && <Notice tone="info">This table was adopted. Plinth serves it, and never alters it.</Notice>}
      <Tabs label="Parts of the table" names={Object.keys(TABS) as TabName[]} value={tab} onChange={setTab} />
      <Content draft={draft} />
    </FormDialog>
  );
}
