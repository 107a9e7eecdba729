import { Trash2 } from "lucide-react";
import type { Table } from "plinth-sdk";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { confirmDeletion } from "../ui/Questions";

export function SelectionActions({ table, ids, onDone }: { table: Table; ids: string[]; onDone: () => void }) {
  const plinth = usePlinth();
  const records = count(ids.length, "record");

  async function deleteAll() {
    await confirmDeletion(records, "Records that cascade from them go too. This cannot be undone.");
    await ids.reduce((batch, id) => batch.delete(table.name, id), plinth.batch()).send();
    onDone();
  }

  return (
    <>
      <ActionButton
        tone="danger"
        icon={Trash2}
        label={`Delete ${records}`}
        run={deleteAll}
        done={`Deleted ${records}.`}
      />
      <Button tone="quiet" onClick={onDone}>
        Select none
      </Button>
    </>
  );
}
