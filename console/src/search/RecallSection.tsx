import { useMutation } from "@tanstack/react-query";
import { Gauge } from "lucide-react";
import type { IndexPart, RecallCurve } from "plinth-sdk";
import { useState } from "react";
import { usePlinth } from "../app/server";
import { useAbortOnClose } from "../transfer/useAbortOnClose";
import { Button } from "../ui/Button";
import { DataTable } from "../ui/DataTable";
import { Select } from "../ui/fields";
import { formatNumber } from "../ui/format";
import { Problem } from "../ui/Notice";
import { Section } from "../ui/Page";
import { useIndexStatus } from "./indexed";
import { RecallPlot, type Measure } from "./RecallPlot";

const NEIGHBOURS = 10;

/** How hard the index looks, in the setting that its kind has. */
const EFFORTS = { ef: [10, 20, 40, 80, 160, 320], probes: [1, 2, 4, 8, 16, 32, 64] };

export function RecallSection({ table, columns }: { table: string; columns: string[] }) {
  const [column, setColumn] = useState(columns[0] ?? "");
  const part = useIndexStatus(table).data?.indexes.find((other) => other.column === column);
  return (
    <>
      {columns.length > 1 && (
        <Select aria-label="Column to measure" options={columns} value={column} onChange={setColumn} />
      )}
      {part && <ColumnRecall key={column} table={table} part={part} />}
    </>
  );
}

/** Shows the curve that the index has measured of itself, until the user measures whole searches. */
function ColumnRecall({ table, part }: { table: string; part: IndexPart }) {
  const { index } = usePlinth().collection(table);
  const newSignal = useAbortOnClose();
  const [measured, setMeasured] = useState<Measure[]>([]);

  const measuring = useMutation({
    async mutationFn() {
      const signal = newSignal();
      const { column, method } = part;
      const setting = method === "ivf" ? "probes" : "ef";
      const measure = (effort: number) => index.recall({ column, limit: NEIGHBOURS, [setting]: effort, signal });
      // The first run is slowed by cold code and caches.
      await measure(NEIGHBOURS);
      setMeasured([]);
      for (const effort of EFFORTS[setting]) {
        const recall = await measure(effort);
        setMeasured((earlier) => [...earlier, { ...recall, setting: `${setting} ${effort}` }]);
      }
    },
  });

  const curve = measuring.isIdle ? part.shards.find(({ vectors }) => vectors?.curve)?.vectors?.curve : undefined;
  const measures = curve ? measuresOf(curve) : measured;
  const scans = part.method === "exact";
  return (
    <Section
      title="Recall against speed"
      description={`The share of the true ${NEIGHBOURS} nearest that the index finds.`}
      actions={
        <Button icon={Gauge} disabled={scans} busy={measuring.isPending} onClick={() => measuring.mutate()}>
          Measure
        </Button>
      }
    >
      <Problem error={measuring.error} />
      {measures.length > 0 && <RecallPlot measures={measures} />}
      {curve && (
        <small className="muted">
          As a shard measured itself, with {formatNumber(curve.queries)}{" "}
          {curve.real ? "real queries" : "stored vectors"}.
        </small>
      )}
      <DataTable
        label="Recall"
        rows={measures}
        rowKey={({ setting }) => setting}
        empty={
          scans
            ? "Searches scan every vector, so they miss none. An automatic index starts at 10,000 vectors."
            : "It tries the table's own vectors as queries, beside an exact scan."
        }
        columns={[
          { title: "Setting", cell: ({ setting }) => setting },
          { title: "Recall", kind: "number", cell: ({ recall }) => `${(recall * 100).toFixed(1)}%` },
          { title: "Time", kind: "number", cell: ({ annMs }) => `${annMs.toFixed(3)} ms` },
        ]}
      />
    </Section>
  );
}

function measuresOf({ parameter, points }: RecallCurve): Measure[] {
  return points.map(({ effort, recall, milliseconds }) => ({
    setting: `${parameter} ${effort}`,
    recall,
    annMs: milliseconds,
  }));
}
