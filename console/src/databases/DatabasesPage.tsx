import { ArrowRight, Plus, Trash2 } from "lucide-react";
import type { Database } from "plinth-sdk";
import { useState } from "react";
import { go, hrefIn } from "../app/address";
import { useDatabases, useRoleNames } from "../app/catalog";
import { server, usePlinth } from "../app/server";
import { withConfirmation } from "../designer/confirmation";
import { ActionButton } from "../ui/ActionButton";
import { Button } from "../ui/Button";
import { Choices } from "../ui/Choices";
import { DataTable } from "../ui/DataTable";
import { Checkbox, TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { Loaded } from "../ui/Loaded";
import { Page } from "../ui/Page";
import { Time } from "../ui/Time";
import { useDraft } from "../ui/useDraft";

const { databases } = server.settings;

export function DatabasesPage() {
  const [editing, setEditing] = useState<{ database?: Database }>();
  return (
    <Page
      title="Databases"
      description="Each has its own tables and migrations. Accounts and files are shared."
      actions={
        <Button tone="primary" icon={Plus} onClick={() => setEditing({})}>
          New database
        </Button>
      }
    >
      <Loaded query={useDatabases()}>
        {(rows) => (
          <DataTable
            label="Databases"
            rows={rows}
            rowKey={({ id }) => id}
            onOpen={(database) => setEditing({ database })}
            empty="There are none."
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "Description", cell: ({ description }) => description },
              {
                title: "Open to",
                cell: ({ roles }) => (roles ? ["Admins", ...roles].join(", ") : "Everyone, by its rules"),
              },
              { title: "Created", cell: ({ created }) => <Time value={created} /> },
            ]}
            actions={({ name }) => (
              <a className="button quiet" href={hrefIn(name, ["tables"])}>
                Open <ArrowRight />
              </a>
            )}
          />
        )}
      </Loaded>
      {editing && <DatabaseDialog database={editing.database} onClose={() => setEditing(undefined)} />}
    </Page>
  );
}

function DatabaseDialog({ database, onClose }: { database: Database | undefined; onClose: () => void }) {
  const current = usePlinth().database;
  const roleNames = useRoleNames();
  const { values, bind, change, dirty } = useDraft({
    name: database?.name ?? "",
    description: database?.description ?? "",
    roles: database?.roles ?? null,
  });

  function save() {
    const details = { description: values.description || null, roles: values.roles };
    return database ? databases.update(database.name, details) : databases.create({ name: values.name, ...details });
  }

  async function drop(name: string) {
    await withConfirmation("Drop the database", (confirm) => databases.delete(name, { confirm }));
    onClose();
    if (name === current) go(hrefIn(server.database, ["databases"]));
  }

  return (
    <FormDialog
      title={database ? `Edit ${database.name}` : "New database"}
      {...{ dirty, save, onClose }}
      otherActions={
        database &&
        database.name !== server.database && (
          <ActionButton tone="quiet" icon={Trash2} label="Drop" run={() => drop(database.name)} done="Dropped." />
        )
      }
    >
      <TextField
        label="Name"
        required
        disabled={!!database}
        hint="Letters, digits, _ and -. Clients send it as x-dbname."
        {...bind("name")}
      />
      <TextField label="Description" {...bind("description")} />
      <Checkbox
        label="Only admins and some roles may enter"
        value={values.roles !== null}
        onChange={(limited) => change({ roles: limited ? [] : null })}
      />
      {values.roles && (
        <Choices label="Add a role" options={roleNames} value={values.roles} onChange={(roles) => change({ roles })} />
      )}
    </FormDialog>
  );
}
