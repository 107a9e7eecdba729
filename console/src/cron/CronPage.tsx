import { useMutation } from "@tanstack/react-query";
import { Clock, History, Play, Plus } from "lucide-react";
import type { CronJob } from "plinth-sdk";
import { useState } from "react";
import { POLLED, useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Status } from "../ui/Badge";
import { Button } from "../ui/Button";
import { DataTable } from "../ui/DataTable";
import { Empty } from "../ui/Empty";
import { Loaded } from "../ui/Loaded";
import { Problem } from "../ui/Notice";
import { Page } from "../ui/Page";
import { Time } from "../ui/Time";
import { CronDialog, JOB_TYPES } from "./CronDialog";
import { CronRuns } from "./CronRuns";

export function CronPage() {
  const { cron } = usePlinth();
  const jobs = useServer(["cron"], (_, call) => cron.summaries(call), POLLED);
  const [editing, setEditing] = useState<{ job?: CronJob }>();
  const [watching, setWatching] = useState<string>();
  const opening = useMutation({ mutationFn: async (name: string) => setEditing({ job: await cron.get(name) }) });

  return (
    <Page
      title="Cron"
      description="SQL, a request or a script on a schedule. Each tick fires once, however many nodes there are."
      actions={
        <Button tone="primary" icon={Plus} onClick={() => setEditing({})}>
          New job
        </Button>
      }
    >
      <Problem error={opening.error} />
      <Loaded query={jobs}>
        {(rows) => (
          <DataTable
            label="Cron jobs"
            rows={rows}
            rowKey={({ id }) => id}
            onOpen={({ name }) => opening.mutate(name)}
            empty={
              <Empty icon={Clock} title="No jobs yet">
                Tidy old records each night, or call another server every minute.
              </Empty>
            }
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "State", cell: ({ active }) => <Status value={active ? "active" : "off"} /> },
              {
                title: "Schedule",
                cell: ({ schedule, timezone }) => (
                  <>
                    <code>{schedule}</code> <span className="muted">{timezone}</span>
                  </>
                ),
              },
              { title: "Runs", cell: ({ type, once }) => JOB_TYPES[type] + (once ? ", once" : "") },
              { title: "Database", cell: ({ database }) => database },
              { title: "Next run (UTC)", cell: ({ nextRunAt }) => <Time value={nextRunAt} /> },
            ]}
            actions={({ name }) => (
              <>
                <Button tone="quiet" icon={History} onClick={() => setWatching(name)}>
                  History
                </Button>
                <ActionButton
                  tone="quiet"
                  icon={Play}
                  label="Run now"
                  run={() => cron.run(name).then(() => setWatching(name))}
                />
              </>
            )}
          />
        )}
      </Loaded>
      {editing && <CronDialog job={editing.job} onClose={() => setEditing(undefined)} />}
      {watching && <CronRuns name={watching} onClose={() => setWatching(undefined)} />}
    </Page>
  );
}
