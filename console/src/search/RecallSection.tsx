import { useMutation } from "@tanstack/react-query";
import { Gauge } from "lucide-react";
import { useState } from "react";
import { usePlinth } from "../app/server";
import { useAbortOnClose } from "../transfer/useAbortOnClose";
import { Button } from "../ui/Button";
import { DataTable } from "../ui/DataTable";
import { Select } from "../ui/fields";
import { Problem } from "../ui/Notice";
import { Section } from "../ui/Page";
import { RecallPlot, type Measure } from "./RecallPlot";

const NEIGHBOURS = 10;

/** How hard the index looks, in the setting that its kind has. */
const EFFORTS = { ef: [10, 20, 40, 80, 160, 320], probes: [1, 2, 4, 8, 16, 32] };

export function RecallSection({ table, columns }: { table: string; columns: string[] }) {
  const { index } = usePlinth().collection(table);
  const newSignal = useAbortOnClose();
  const [column, setColumn] = useState(columns[0] ?? "");
  const [measures, setMeasures] = useState<Measure[]>([]);

  const measuring = useMutation({
    async mutationFn() {
      const signal = newSignal();
      setMeasures([]);
      const { method } = await index.status({ column, signal });
      const setting = method === "ivf" ? "probes" : "ef";
      const measure = (effort: number) => index.recall({ column, limit: NEIGHBOURS, [setting]: effort, signal });
      // The first run is slowed by cold code and caches.
      await measure(NEIGHBOURS);
      for (const effort of EFFORTS[setting]) {
        const recall = await measure(effort);
        setMeasures((earlier) => [...earlier, { ...recall, setting: `${setting} ${effort}` }]);
      }
    },
  });

  return (
    <Section
      title="Recall against speed"
      description={`The share of the true ${NEIGHBOURS} nearest that the index finds.`}
      actions={
        <Button icon={Gauge} busy={measuring.isPending} onClick={() => measuring.mutate()}>
          Measure
        </Button>
      }
    >
      {columns.length > 1 && (
        <Select aria-label="Column to measure" options={columns} value={column} onChange={setColumn} />
      )}
      <Problem error={measuring.error} />
      {measures.length > 0 && <RecallPlot measures={measures} />}
      <DataTable
        label="Recall"
        rows={measures}
        rowKey={({ setting }) => setting}
        empty="It tries the table's own vectors as queries, beside an exact scan."
        columns={[
          { title: "Setting", cell: ({ setting }) => setting },
          { title: "Recall", kind: "number", cell: ({ recall }) => `${(recall * 100).toFixed(1)}%` },
          { title: "Index", kind: "number", cell: ({ annMs }) => `${annMs.toFixed(2)} ms` },
          { title: "Exact scan", kind: "number", cell: ({ exactMs }) => `${exactMs.toFixed(2)} ms` },
        ]}
      />
    </Section>
  );
}
