import { KeyRound, Pencil, Plus } from "lucide-react";
import { useState } from "react";
import { useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { Button } from "../ui/Button";
import { DataTable } from "../ui/DataTable";
import { DeleteButton } from "../ui/DeleteButton";
import { Empty } from "../ui/Empty";
import { TextAreaField, TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { Loaded } from "../ui/Loaded";
import { Page } from "../ui/Page";
import { useDraft } from "../ui/useDraft";

export function SecretsPage() {
  const plinth = usePlinth();
  const secrets = useServer(["script secrets"], ({ scriptSecrets }, call) => scriptSecrets.list(call));
  const [editing, setEditing] = useState<{ name?: string }>();

  return (
    <Page
      title="Secrets"
      description="The scripts of every database can read these. A value is stored encrypted, and is never shown again."
      actions={
        <Button tone="primary" icon={Plus} onClick={() => setEditing({})}>
          New secret
        </Button>
      }
    >
      <Loaded query={secrets}>
        {(rows) => (
          <DataTable
            label="Secrets"
            rows={rows}
            rowKey={({ name }) => name}
            empty={
              <Empty icon={KeyRound} title="No secrets yet">
                Keep an API key here, and read it in a script as ctx.env.NAME.
              </Empty>
            }
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "In a script", cell: ({ name }) => <code>ctx.env.{name}</code> },
            ]}
            actions={({ name }) => (
              <>
                <Button tone="quiet" icon={Pencil} onClick={() => setEditing({ name })}>
                  Replace
                </Button>
                <DeleteButton
                  iconOnly
                  what={name}
                  consequence="Scripts that read it get undefined from their next call."
                  run={() => plinth.scriptSecrets.delete(name)}
                />
              </>
            )}
          />
        )}
      </Loaded>
      {editing && (
        <SecretDialog
          name={editing.name}
          taken={secrets.data?.map(({ name }) => name) ?? []}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Page>
  );
}

function SecretDialog({ name, taken, onClose }: { name: string | undefined; taken: string[]; onClose: () => void }) {
  const { scriptSecrets } = usePlinth();
  const { values, bind, dirty } = useDraft({ name: name ?? "", value: "" });
  return (
    <FormDialog
      title={name === undefined ? "New secret" : `Replace ${name}`}
      saveLabel={taken.includes(values.name) ? "Replace" : "Save"}
      save={() => scriptSecrets.set(values.name, values.value)}
      {...{ dirty, onClose }}
    >
      {name === undefined && (
        <TextField
          label="Name"
          required
          placeholder="STRIPE_KEY"
          hint={taken.includes(values.name) && "There is a secret of this name. Its value will be replaced."}
          {...bind("name")}
        />
      )}
      <TextAreaField label="Value" required rows={4} autoComplete="off" spellCheck={false} {...bind("value")} />
    </FormDialog>
  );
}
