import { useState } from "react";
import { PAGED, POLLED, useServer } from "../app/queries";
import { Status } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { Dialog } from "../ui/Dialog";
import { timeBetween } from "../ui/format";
import { Outcome } from "../ui/Outcome";
import { Paged } from "../ui/Paged";
import { Time } from "../ui/Time";

export function CronRuns({ name, onClose }: { name: string; onClose: () => void }) {
  const [page, setPage] = useState(1);
  const runs = useServer(["cron runs", name, page], ({ cron }, call) => cron.runs(name, { ...call, page }), {
    ...PAGED,
    ...POLLED,
  });
  return (
    <Dialog shape="wide" title={`Runs of ${name}`} onClose={onClose}>
      <Paged query={runs} onTurn={setPage}>
        {(rows) => (
          <DataTable
            label="Runs"
            rows={rows}
            rowKey={({ id }) => id}
            empty="It has not run yet."
            columns={[
              { title: "Started", cell: (run) => <Time value={run.startedAt ?? run.scheduledAt} /> },
              { title: "Status", cell: ({ status }) => <Status value={status} /> },
              { title: "Took", kind: "number", cell: (run) => timeBetween(run.startedAt, run.finishedAt) },
              { title: "Outcome", kind: "prose", cell: (run) => <Outcome {...run} /> },
            ]}
          />
        )}
      </Paged>
    </Dialog>
  );
}
