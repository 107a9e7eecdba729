import { filter } from "plinth-sdk";
import { useState, type ReactNode } from "react";
import { PAGED, useServer } from "../app/queries";
import { Badge } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { Page } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { QueryBox } from "../ui/QueryBox";
import { Time } from "../ui/Time";
import { asText } from "../ui/typed";

export function AuditLog({ tabs }: { tabs: ReactNode }) {
  const [{ words, page }, setListing] = useState({ words: "", page: 1 });
  const entries = useServer(
    ["audit", words, page],
    ({ audit }, call) =>
      audit.list({ ...call, page, filter: words ? filter`action ~ ${words} OR email ~ ${words}` : undefined }),
    PAGED,
  );
  return (
    <Page title="Accounts" description="Sign-ins, and what admins have changed." tabs={tabs}>
      <div className="row">
        <QueryBox
          label="Find by action or email"
          value={words}
          onChange={(typed) => setListing({ words: typed, page: 1 })}
        />
      </div>
      <Paged query={entries} onTurn={(next) => setListing({ words, page: next })}>
        {(rows) => (
          <DataTable
            label="Audit log"
            rows={rows}
            rowKey={({ id }) => id}
            empty="No entries were found."
            columns={[
              { title: "Time", cell: ({ at }) => <Time value={at} /> },
              {
                title: "Action",
                cell: ({ action }) => <Badge tone={/rejected|reused/.test(action) ? "bad" : undefined}>{action}</Badge>,
              },
              { title: "Account", cell: ({ email }) => email },
              { title: "From", cell: ({ address }) => address },
              { title: "Details", kind: "prose", cell: ({ details }) => <Details details={details ?? {}} /> },
            ]}
          />
        )}
      </Paged>
    </Page>
  );
}

/** A request reads as one line, above the rest. */
function Details({ details }: { details: Record<string, unknown> }) {
  const { method, path, status, ...rest } = details;
  const others = Object.entries(path ? rest : details).map(([name, value]) => `${name}: ${asText(value)}`);
  return (
    <>
      {path != null && <code>{`${asText(method)} ${asText(path)} → ${asText(status)}\n`}</code>}
      <small className="muted">{others.join(" · ")}</small>
    </>
  );
}
