import type { ReplicaStatus } from "plinth-sdk";
import { POLLED, useServer } from "../app/queries";
import { Badge } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { Facts } from "../ui/Facts";
import { formatDuration } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Notice } from "../ui/Notice";
import { Section } from "../ui/Page";
import { Time } from "../ui/Time";

/** A few of the beats by which lag is measured. */
const WORRYING_LAG_SECONDS = 10;

export function Replicas() {
  const replication = useServer(
    ["replicas"],
    async ({ replicas }, call) => {
      const [own, known] = await Promise.all([replicas.status(call), replicas.list(call)]);
      return { own, known };
    },
    POLLED,
  );
  return (
    <Section title="Replicas" description="Servers that answer reads from a copy of the database.">
      <Loaded query={replication}>
        {({ own, known }) => (
          <>
            {own.mode === "replica" && <ThisReplica {...own} />}
            <DataTable
              label="Replicas"
              rows={known}
              rowKey={({ id }) => id}
              empty="No replica has been in touch in the last minute."
              columns={[
                { title: "Name", cell: ({ id }) => id },
                { title: "Address", kind: "mono", cell: ({ publicUrl }) => publicUrl },
                { title: "Lag", cell: ({ lagSeconds }) => <Lag seconds={lagSeconds} /> },
                { title: "Last heard", cell: ({ lastSeen }) => <Time value={lastSeen} /> },
              ]}
            />
          </>
        )}
      </Loaded>
    </Section>
  );
}

function ThisReplica({ replicaId, masterUrl, masterReachable, lagSeconds, problem }: ReplicaStatus) {
  return (
    <div className="card stack tight">
      <h3>This server is a replica. Make changes on its master.</h3>
      <Facts
        facts={{
          Name: replicaId,
          Master: masterUrl,
          "In touch": masterReachable ? "yes" : "no",
          Lag: <Lag seconds={lagSeconds} />,
        }}
      />
      {problem && <Notice tone="bad">{problem}</Notice>}
    </div>
  );
}

function Lag({ seconds }: { seconds: number }) {
  return <Badge tone={seconds < WORRYING_LAG_SECONDS ? "good" : "warning"}>{formatDuration(seconds * 1000)}</Badge>;
}
