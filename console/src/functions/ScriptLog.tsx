import { filter } from "plinth-sdk";
import { useState } from "react";
import { PAGED, POLLED, useServer } from "../app/queries";
import { Status } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { Checkbox } from "../ui/fields";
import { Section } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Time } from "../ui/Time";

/** The lines of one script, or of all. Version 0.1.0 kept no id with a line, so its lines are found by the name. */
export function ScriptLog({ script }: { script?: { id: string; name: string } }) {
  const [{ errorsOnly, page }, setListing] = useState({ errorsOnly: false, page: 1 });
  const own = script && filter`(scriptId = ${script.id} || (scriptId = null && script = ${script.name}))`;
  const wanted = filter.and(own, errorsOnly && filter`level = 'error'`);
  const lines = useServer(
    ["script log", wanted, page],
    ({ scriptLogs }, call) => scriptLogs.list({ ...call, page, filter: wanted }),
    { ...PAGED, ...POLLED },
  );
  return (
    <Section
      title="Log"
      actions={
        <Checkbox
          label="Errors only"
          value={errorsOnly}
          onChange={(only) => setListing({ errorsOnly: only, page: 1 })}
        />
      }
    >
      <Paged query={lines} onTurn={(next) => setListing({ errorsOnly, page: next })}>
        {(rows) => (
          <DataTable
            label="Log"
            rows={rows}
            rowKey={({ id }) => id}
            empty="Nothing yet. Failures, and lines from ctx.log, show here as they come."
            columns={[
              { title: "Time", cell: ({ createdAt }) => <Time value={createdAt} /> },
              { title: "Level", cell: ({ level }) => <Status value={level} /> },
              ...(script ? [] : [{ title: "Script", cell: (line: { script: string }) => line.script }]),
              { title: "Message", kind: "prose", cell: ({ message }) => <code>{message}</code> },
            ]}
          />
        )}
      </Paged>
    </Section>
  );
}
