import type { RunStatus } from "plinth-sdk";
import { useState } from "react";
import { changeQuery } from "../app/address";
import { PAGED, POLLED, useServer } from "../app/queries";
import { Status } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { Select } from "../ui/fields";
import { timeBetween } from "../ui/format";
import { Outcome } from "../ui/Outcome";
import { Section } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Time } from "../ui/Time";

const STATUSES = [["", "Any status"], "running", "waiting", "success", "failed", "cancelled"] as const;

export function Runs({ workflows }: { workflows: string[] }) {
  const [listing, setListing] = useState({ workflow: "", status: "" as RunStatus | "", page: 1 });
  const runs = useServer(
    ["runs", listing],
    ({ workflow }, call) =>
      workflow.runs({ ...call, page: listing.page, workflow: listing.workflow, status: listing.status || undefined }),
    { ...PAGED, ...POLLED },
  );
  const narrow = (changes: Partial<typeof listing>) => setListing({ ...listing, page: 1, ...changes });
  const filters = (
    <>
      <div className="filter-select">
        <Select
          aria-label="Workflow"
          options={[["", "Any workflow"], ...workflows]}
          value={listing.workflow}
          onChange={(workflow) => narrow({ workflow })}
        />
      </div>
      <div className="filter-select">
        <Select
          aria-label="Status"
          options={STATUSES}
          value={listing.status}
          onChange={(status) => narrow({ status })}
        />
      </div>
    </>
  );
  return (
    <Section title="Runs" actions={filters}>
      <Paged query={runs} onTurn={(page) => narrow({ page })}>
        {(rows) => (
          <DataTable
            label="Runs"
            rows={rows}
            rowKey={({ id }) => id}
            onOpen={({ id }) => changeQuery({ run: id })}
            empty="No runs were found."
            columns={[
              { title: "Started", cell: ({ createdAt }) => <Time value={createdAt} /> },
              { title: "Workflow", cell: ({ workflow }) => workflow },
              { title: "Status", cell: ({ status }) => <Status value={status} /> },
              { title: "Took", kind: "number", cell: (run) => timeBetween(run.createdAt, run.finishedAt) },
              { title: "Outcome", cell: (run) => <Outcome {...run} /> },
            ]}
          />
        )}
      </Paged>
    </Section>
  );
}
