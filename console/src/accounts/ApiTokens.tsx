import { KeyRound, Plus, Trash2 } from "lucide-react";
import type { ApiToken } from "plinth-sdk";
import { useState, type ReactNode } from "react";
import { useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Button } from "../ui/Button";
import { CodeBlock } from "../ui/CodeBlock";
import { DataTable } from "../ui/DataTable";
import { Empty } from "../ui/Empty";
import { SelectField, TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { Loaded } from "../ui/Loaded";
import { Page, Section } from "../ui/Page";
import { requireConsent } from "../ui/Questions";
import { Time } from "../ui/Time";
import { useDraft } from "../ui/useDraft";

const LIFETIMES = [
  ["1d", "A day"],
  ["30d", "30 days"],
  ["90d", "90 days"],
  ["365d", "A year"],
  ["3650d", "Ten years"],
] as const;

type NewToken = ApiToken & { token: string };

export function ApiTokens({ tabs }: { tabs: ReactNode }) {
  const plinth = usePlinth();
  const tokens = useServer(["tokens"], ({ auth }, call) => auth.tokens.list(call));
  const [creating, setCreating] = useState(false);
  const [created, setCreated] = useState<NewToken>();

  async function revoke({ id, name }: ApiToken) {
    await requireConsent({
      title: `Revoke ${name}?`,
      body: "Whatever uses it stops working at once.",
      action: "Revoke",
    });
    await plinth.auth.tokens.revoke(id);
    if (created?.id === id) setCreated(undefined);
  }

  return (
    <Page
      title="Accounts"
      description="A token of yours acts as you, with an admin's rights."
      tabs={tabs}
      actions={
        <Button tone="primary" icon={Plus} onClick={() => setCreating(true)}>
          New token
        </Button>
      }
    >
      {created && (
        <Section title={`The token for ${created.name}`} description="Copy it now. It is not shown again.">
          <CodeBlock label="Token" text={created.token} />
        </Section>
      )}
      <Loaded query={tokens}>
        {(rows) => (
          <DataTable
            label="API tokens"
            rows={rows}
            rowKey={({ id }) => id}
            empty={
              <Empty icon={KeyRound} title="No API tokens yet">
                A token lets a program of yours in without a password.
              </Empty>
            }
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "Created", cell: ({ createdAt }) => <Time value={createdAt} /> },
              { title: "Expires", cell: ({ expiresAt }) => <Time value={expiresAt} /> },
            ]}
            actions={(token) => (
              <ActionButton iconOnly icon={Trash2} label="Revoke" run={() => revoke(token)} done="Revoked." />
            )}
          />
        )}
      </Loaded>
      {creating && <TokenDialog onCreate={setCreated} onClose={() => setCreating(false)} />}
    </Page>
  );
}

function TokenDialog({ onCreate, onClose }: { onCreate: (token: NewToken) => void; onClose: () => void }) {
  const { auth } = usePlinth();
  const { values, bind } = useDraft({ name: "", expiresIn: "90d" });
  return (
    <FormDialog
      title="New API token"
      saveLabel="Create"
      save={() => auth.tokens.create(values).then(onCreate)}
      onClose={onClose}
    >
      <TextField label="Name" required placeholder="What will use it" {...bind("name")} />
      <SelectField<string> label="Lasts" options={LIFETIMES} {...bind("expiresIn")} />
    </FormDialog>
  );
}
