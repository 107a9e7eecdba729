import { Plus, Send } from "lucide-react";
import type { Table, Webhook } from "plinth-sdk";
import { useState } from "react";
import { useTables } from "../app/catalog";
import { useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { Designer } from "../designer/Designer";
import { ActionButton } from "../ui/ActionButton";
import { Status } from "../ui/Badge";
import { Button } from "../ui/Button";
import { DataTable } from "../ui/DataTable";
import { Select } from "../ui/fields";
import { Loaded } from "../ui/Loaded";
import { Page } from "../ui/Page";
import { Deliveries } from "./Deliveries";
import { WebhookDialog } from "./WebhookDialog";

/** A standalone webhook, or a table's trigger. */
interface Sender extends Pick<Webhook, "name" | "method" | "url" | "active"> {
  key: string;
  occasion: string;
  webhook?: Webhook;
  table?: Table;
}

export function WebhooksPage() {
  const plinth = usePlinth();
  const webhooks = useServer(["webhooks"], (_, call) => plinth.webhooks.list(call));
  const tables = useTables().data ?? [];
  const [editing, setEditing] = useState<Pick<Sender, "webhook" | "table">>();
  const close = () => setEditing(undefined);

  const actions = (
    <>
      <div className="filter-select">
        <Select
          aria-label="Add a trigger to a table"
          value=""
          options={[["", "New trigger on…"], ...tables.map(({ name }) => name)]}
          onChange={(chosen) => setEditing({ table: tables.find(({ name }) => name === chosen) })}
        />
      </div>
      <Button tone="primary" icon={Plus} onClick={() => setEditing({})}>
        New webhook
      </Button>
    </>
  );

  return (
    <Page
      title="Webhooks"
      description="Signed requests to other servers: when a table changes, or when you ask."
      actions={actions}
    >
      <Loaded query={webhooks}>
        {(standalone) => (
          <DataTable
            label="Webhooks"
            rows={sendersOf(standalone, tables)}
            rowKey={({ key }) => key}
            onOpen={setEditing}
            empty="No webhooks yet. A trigger follows a table's changes, and a webhook is sent on request."
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "State", cell: ({ active }) => <Status value={active ? "active" : "off"} /> },
              { title: "Sent", cell: ({ occasion }) => occasion },
              { title: "To", kind: "mono", cell: ({ method, url }) => `${method} ${url}` },
            ]}
            actions={({ webhook }) =>
              webhook && (
                <ActionButton
                  tone="quiet"
                  icon={Send}
                  label="Send now"
                  run={() => plinth.webhooks.trigger(webhook.id)}
                  done="Queued."
                />
              )
            }
          />
        )}
      </Loaded>
      <Deliveries />
      {editing &&
        (editing.table ? (
          <Designer table={editing.table} firstTab="Triggers" onClose={close} />
        ) : (
          <WebhookDialog webhook={editing.webhook} onClose={close} />
        ))}
    </Page>
  );
}

function sendersOf(webhooks: Webhook[], tables: Table[]): Sender[] {
  const triggers = tables.flatMap((table) =>
    table.triggers.map(({ id, action, name = table.name, ...trigger }) => ({
      ...trigger,
      name,
      table,
      key: `trigger ${id}`,
      occasion: `On ${action === "*" ? "any change" : action} in ${table.name}`,
    })),
  );
  return [
    ...triggers,
    ...webhooks.map((webhook) => ({ ...webhook, webhook, key: webhook.id, occasion: "On request" })),
  ];
}
