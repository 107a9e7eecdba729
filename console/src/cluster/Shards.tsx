import type { IndexPart, ShardCopy } from "plinth-sdk";
import { href } from "../app/address";
import { useTables } from "../app/catalog";
import { POLLED, useServer } from "../app/queries";
import { isIndexed } from "../search/indexed";
import { Badge, Status, toneOf } from "../ui/Badge";
import { DataTable } from "../ui/DataTable";
import { formatNumber } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Section } from "../ui/Page";

export function Shards() {
  const tables =
    useTables()
      .data?.filter(isIndexed)
      .map(({ name }) => name) ?? [];
  const shards = useServer(
    ["shards", tables],
    async (plinth, call) => {
      const ofEach = tables.map(async (table) =>
        (await plinth.collection(table).index.status(call)).indexes.flatMap((part) => rowsOf(table, part)),
      );
      return (await Promise.all(ofEach)).flat();
    },
    POLLED,
  );
  return (
    <Section title="Shards" description="The parts of this database's search indexes, and the nodes that hold them.">
      <Loaded query={shards}>
        {(rows) => (
          <DataTable
            label="Shards"
            rows={rows}
            rowKey={({ table, index, number }) => `${table}/${index}/${number}`}
            empty="No table of this database has a search index."
            columns={[
              { title: "Table", cell: ({ table }) => <a href={href(["search", table])}>{table}</a> },
              { title: "Index", cell: ({ index }) => index },
              { title: "Shard", cell: ({ number, of }) => `${number + 1} of ${of}` },
              { title: "State", cell: ({ state }) => <Status value={state} /> },
              {
                title: "Records",
                kind: "number",
                cell: ({ size }) => (size === undefined ? null : formatNumber(size)),
              },
              {
                title: "Copies",
                kind: "prose",
                cell: ({ nodes }) => (
                  <div className="row wrap">
                    {nodes.map((copy) => (
                      <Copy key={copy.name} {...copy} />
                    ))}
                  </div>
                ),
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

function rowsOf(table: string, { column, shards }: IndexPart) {
  return shards.map((shard) => ({
    ...shard,
    table,
    index: column ? `Vectors in ${column}` : "Keywords",
    of: shards.length,
  }));
}

function Copy({ name, state, progress, problem }: ShardCopy) {
  const detail = state === "building" ? `${Math.floor(progress * 100)}% built` : state;
  return (
    <>
      <Badge tone={toneOf(state)}>{state === "ready" ? name : `${name}: ${detail}`}</Badge>
      {problem && <small className="danger-text">{problem}</small>}
    </>
  );
}
