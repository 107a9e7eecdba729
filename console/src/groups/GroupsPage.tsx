import { Radio } from "lucide-react";
import type { ConsumerGroup } from "plinth-sdk";
import { useState } from "react";
import { POLLED, useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { Badge } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { DeleteButton } from "../ui/DeleteButton";
import { Empty } from "../ui/Empty";
import { formatNumber } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Page } from "../ui/Page";
import { Time } from "../ui/Time";
import { DeadLetters } from "./DeadLetters";

export function GroupsPage() {
  const plinth = usePlinth();
  const groups = useServer(["groups"], (_, call) => plinth.groups.list(call), POLLED);
  const [opened, setOpened] = useState<ConsumerGroup>();
  return (
    <Page
      title="Consumer groups"
      description="Subscribers that share a table's events. Lag counts the events since a group's position."
    >
      <Loaded query={groups}>
        {(rows) => (
          <DataTable
            label="Consumer groups"
            rows={rows}
            rowKey={({ id }) => id}
            onOpen={setOpened}
            empty={
              <Empty icon={Radio} title="No groups yet">
                One begins when a client subscribes with <code>{'{ group: "name" }'}</code>.
              </Empty>
            }
            columns={[
              { title: "Group", cell: ({ name }) => name },
              {
                title: "Table",
                cell: ({ database, collection }) => (
                  <>
                    <span className="muted">{database} /</span> {collection}
                  </>
                ),
              },
              { title: "Owner", cell: ({ owner }) => owner },
              { title: "Position", kind: "mono", cell: ({ position }) => position },
              {
                title: "Lag",
                kind: "number",
                cell: ({ lag }) => <Badge tone={lag > 0 ? "warning" : "good"}>{formatNumber(lag)}</Badge>,
              },
              {
                title: "Dead letters",
                kind: "number",
                cell: ({ deadLetters }) => (
                  <Badge tone={deadLetters > 0 ? "bad" : undefined}>{formatNumber(deadLetters)}</Badge>
                ),
              },
              { title: "Expires if idle", cell: ({ expiresAt }) => <Time value={expiresAt} /> },
            ]}
            actions={({ id, name }) => (
              <DeleteButton
                iconOnly
                what={name}
                consequence="Its position and its dead letters are lost."
                run={() => plinth.groups.delete(id)}
              />
            )}
          />
        )}
      </Loaded>
      {opened && <DeadLetters group={opened} onClose={() => setOpened(undefined)} />}
    </Page>
  );
}
