import { RotateCw } from "lucide-react";
import type { IndexPart } from "plinth-sdk";
import { POLLED, useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { Progress } from "../transfer/Progress";
import { ActionButton } from "../ui/ActionButton";
import { Status } from "../ui/Badge";
import { Facts } from "../ui/Facts";
import { formatNumber } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Notice } from "../ui/Notice";
import { Section } from "../ui/Page";

export function IndexStatus({ table }: { table: string }) {
  const { index } = usePlinth().collection(table);
  const status = useServer(["index", table], (_, call) => index.status(call), POLLED);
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
