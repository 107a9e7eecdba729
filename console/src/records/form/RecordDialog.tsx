import type { AnyRecord, Table } from "plinth-sdk";
import { useServer } from "../../app/queries";
import { usePlinth } from "../../app/server";
import { DeleteButton } from "../../ui/DeleteButton";
import { Dialog } from "../../ui/Dialog";
import { Facts } from "../../ui/Facts";
import { FormDialog } from "../../ui/FormDialog";
import { Loaded } from "../../ui/Loaded";
import { Time } from "../../ui/Time";
import { toast } from "../../ui/Toasts";
import { asText, changedKeys } from "../../ui/typed";
import { useDraft } from "../../ui/useDraft";
import { fieldsOf, spell, type Field } from "../fields";
import { FieldEditor } from "./FieldEditor";
import { fromEntry, initialValue, toEntry } from "./values";

interface Props {
  table: Table;
  /** Absent for a new record. */
  id?: string;
  onClose: () => void;
}

export function RecordDialog({ table, id, onClose }: Props) {
  const fields = ["*", ...table.columns.filter(({ type }) => type === "vector").map(({ name }) => spell(name))];
  const record = useServer(
    ["record", table.id, id],
    (plinth, call) => plinth.collection(table.name).getOne(id ?? "", { ...call, fields }),
    { enabled: id !== undefined, gcTime: 0, staleTime: "static" },
  );
  if (id === undefined || record.data) return <RecordForm {...{ table, id, onClose }} record={record.data} />;
  return (
    <Dialog title="Loading the record" shape="drawer" onClose={onClose}>
      <Loaded query={record}>{() => null}</Loaded>
    </Dialog>
  );
}

/** A change sends only the fields that were edited, so it leaves alone what others wrote meanwhile. */
function RecordForm({ table, id, record, onClose }: Props & { record: AnyRecord | undefined }) {
  const records = usePlinth().collection(table.name);
  const fields = editableFields(table);
  const draft = useDraft(
    Object.fromEntries(
      fields.map((field) => [field.name, toEntry(field, record ? record[field.name] : initialValue(field))]),
    ),
  );

  async function save() {
    const edited = changedKeys(draft.saved, draft.values);
    const given = fields.filter(({ name }) => Object.hasOwn(edited, name) || (!record && draft.values[name]?.length));
    const values = Object.fromEntries(
      given.map((field) => [field.name, fromEntry(field, draft.values[field.name] ?? "")]),
    );
    if (id === undefined) await records.create(values);
    else if (given.length > 0) await records.update(id, values);
    toast("Saved.");
  }

  const times = table.columns.filter((column) => column.timestampOf);
  return (
    <FormDialog
      shape="drawer"
      title={`${record ? "Edit" : "New"} record of ${table.name}`}
      saveLabel={record ? "Save" : "Create"}
      dirty={draft.dirty}
      save={save}
      onClose={onClose}
      otherActions={
        id !== undefined &&
        !table.isSingleRecord && (
          <DeleteButton
            what="this record"
            consequence="Records that cascade from it go too. This cannot be undone."
            run={() => records.delete(id).then(onClose)}
          />
        )
      }
    >
      {fields.map((field) => (
        <FieldEditor
          key={field.name}
          field={field}
          isNew={!record}
          value={draft.values[field.name] ?? ""}
          onChange={(entry) => draft.change({ [field.name]: entry })}
        />
      ))}
      {record && (
        <Facts facts={Object.fromEntries(times.map(({ name }) => [name, <Time value={asText(record[name])} />]))} />
      )}
    </FormDialog>
  );
}

function editableFields(table: Table): Field[] {
  const fields = fieldsOf(table).filter((field) => !("column" in field && field.column.timestampOf));
  const afterEmail = fields.findIndex(({ name }) => name === "email") + 1;
  return table.name === "user_definition"
    ? fields.toSpliced(afterEmail, 0, { name: "password", type: "password" })
    : fields;
}
