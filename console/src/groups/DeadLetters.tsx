import { RotateCw } from "lucide-react";
import type { ConsumerGroup } from "plinth-sdk";
import { useState } from "react";
import { PAGED, POLLED, useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Badge } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { Dialog } from "../ui/Dialog";
import { Loaded } from "../ui/Loaded";
import { Pager } from "../ui/Pager";
import { Time } from "../ui/Time";
import { asText } from "../ui/typed";

const PER_PAGE = 20;
const LONGEST_RECORD = 1000;

export function DeadLetters({ group, onClose }: { group: ConsumerGroup; onClose: () => void }) {
  const { groups } = usePlinth();
  const [page, setPage] = useState(1);
  const letters = useServer(
    ["dead letters", group.id, page],
    (_, call) => groups.deadLetters(group.id, { ...call, page, perPage: PER_PAGE }),
    { ...PAGED, ...POLLED },
  );
  return (
    <Dialog shape="wide" title={`Dead letters of ${group.name}`} onClose={onClose}>
      <div className="row">
        <p className="muted grow">
          No member acknowledged these events. A replayed one stays here until a member does.
        </p>
        <ActionButton
          icon={RotateCw}
          label="Replay all"
          disabled={!letters.data?.length}
          run={() => groups.replay(group.id)}
        />
      </div>
      <Loaded query={letters}>
        {(rows) => (
          <DataTable
            label="Dead letters"
            rows={rows}
            rowKey={({ id }) => id}
            empty="There are none."
            columns={[
              { title: "Given up", cell: ({ createdAt }) => <Time value={createdAt} /> },
              { title: "Event", cell: ({ event }) => `${event.action} ${event.id}` },
              { title: "Tries", kind: "number", cell: ({ deliveries }) => deliveries },
              {
                title: "Record",
                kind: "prose",
                cell: ({ event }) => <code>{asText(event.data).slice(0, LONGEST_RECORD)}</code>,
              },
            ]}
            actions={({ id, replaying }) =>
              replaying ? (
                <Badge tone="info">replaying</Badge>
              ) : (
                <ActionButton iconOnly icon={RotateCw} label="Replay" run={() => groups.replay(group.id, id)} />
              )
            }
          />
        )}
      </Loaded>
      <Pager page={page} hasMore={letters.data?.length === PER_PAGE} onChange={setPage} />
    </Dialog>
  );
}
