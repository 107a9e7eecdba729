import { RotateCw } from "lucide-react";
import type { IndexPart, VectorDetails } from "plinth-sdk";
import { usePlinth } from "../app/server";
import { Progress } from "../transfer/Progress";
import { ActionButton } from "../ui/ActionButton";
import { Status } from "../ui/Badge";
import { Facts } from "../ui/Facts";
import { formatBytes, formatNumber } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Notice } from "../ui/Notice";
import { Section } from "../ui/Page";
import { useIndexStatus } from "./indexed";

export function IndexStatus({ table }: { table: string }) {
  const { index } = usePlinth().collection(table);
  const status = useIndexStatus(table);
  return (
    <Section
      title="Indexes"
      actions={
        <ActionButton
          icon={RotateCw}
          label="Rebuild"
          run={() => index.rebuild()}
          done="Rebuilding. The old indexes serve meanwhile."
        />
      }
    >
      <Loaded query={status}>
        {({ indexes }) => indexes.map((part) => <Index key={part.column ?? ""} part={part} />)}
      </Loaded>
    </Section>
  );
}

function Index({ part }: { part: IndexPart }) {
  const { column, fields, state, progress, size, method, metric, dimensions, quantization, shards, embeddings } = part;
  const problems = new Set([embeddings, ...shards].flatMap((piece) => piece?.problem ?? []));
  return (
    <div className="card stack tight">
      <div className="row">
        <h3 className="grow clipped">{column ? `Vectors in ${column}` : `Keywords in ${fields?.join(", ") ?? ""}`}</h3>
        <Status value={state} />
      </div>
      <Facts
        facts={{
          Records: formatNumber(size),
          Method: method,
          Metric: metric,
          Dimensions: dimensions,
          Quantization: quantization,
          Shards: shards.length,
          ...vectorFacts(shards.flatMap(({ vectors }) => vectors ?? [])),
          "To embed": embeddings?.pending ? formatNumber(embeddings.pending) : null,
          "Failed to embed": embeddings?.failed ? formatNumber(embeddings.failed) : null,
        }}
      />
      {state === "building" && <Progress text={`${Math.floor(progress * 100)}% built`} share={progress} />}
      {[...problems].map((problem) => (
        <Notice key={problem} tone="bad">
          {problem}
        </Notice>
      ))}
    </div>
  );
}

function vectorFacts(shards: VectorDetails[]) {
  const total = (of: (shard: VectorDetails) => number, format: (sum: number) => string) => {
    const sum = shards.reduce((soFar, shard) => soFar + of(shard), 0);
    return sum > 0 ? format(sum) : null;
  };
  // A shard scans when no effort on its curve reaches the target.
  const efforts = shards.flatMap(({ curve, effort }) =>
    curve ? [effort ? `${curve.parameter} ${effort}` : "a scan"] : [],
  );
  return {
    Lists: total(({ lists }) => lists ?? 0, formatNumber),
    "Tuned to": [...new Set(efforts)].join(", ") || null,
    "In memory": total((shard) => shard.vectorBytes - shard.mappedBytes + shard.structureBytes, formatBytes),
    "On disk": total(({ mappedBytes }) => mappedBytes, formatBytes),
  };
}
