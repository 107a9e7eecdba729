import { Check } from "lucide-react";
import type { Relation } from "plinth-sdk";
import { useState } from "react";
import { PAGED, useServer } from "../../app/queries";
import { Button } from "../../ui/Button";
import { DataTable } from "../../ui/DataTable";
import { Dialog } from "../../ui/Dialog";
import { Loaded } from "../../ui/Loaded";
import { Pager } from "../../ui/Pager";
import { QueryBox } from "../../ui/QueryBox";
import { filterByWordsOrKey, idOf, labelOf } from "../fields";
import { targetOf } from "../related";

interface Props {
  relation: Pick<Relation, "targetTable" | "targetDatabase">;
  chosen: string[];
  onPick: (id: string) => void;
  onClose: () => void;
}

const PER_PAGE = 8;

export function RecordPicker({ relation, chosen, onPick, onClose }: Props) {
  const [{ words, page }, setListing] = useState({ words: "", page: 1 });
  const candidates = useServer(
    ["candidates", relation, words, page],
    async (plinth, call) => {
      const { client, table } = await targetOf(plinth, relation);
      const filter = words.trim() ? filterByWordsOrKey(table, words.trim()) : undefined;
      const { items } = await client
        .collection(table.name)
        .getList(page, PER_PAGE, { ...call, filter, skipTotal: true });
      return items.map((record) => ({ id: idOf(table, record), label: labelOf(table, record) }));
    },
    PAGED,
  );
  const footer = (
    <div className="row">
      <Pager
        page={page}
        hasMore={candidates.data?.length === PER_PAGE}
        onChange={(next) => setListing({ words, page: next })}
      />
      <span className="grow" />
      <Button onClick={onClose}>Done</Button>
    </div>
  );
  return (
    <Dialog title={`Choose from ${relation.targetTable}`} onClose={onClose} footer={footer}>
      <QueryBox label="Find by text or id" value={words} onChange={(typed) => setListing({ words: typed, page: 1 })} />
      <div className="picker-results">
        <Loaded query={candidates}>
          {(rows) => (
            <DataTable
              label="Candidates"
              rows={rows}
              rowKey={({ id }) => id}
              onOpen={({ id }) => onPick(id)}
              empty="No records were found."
              columns={[
                { title: "Record", cell: ({ label }) => label },
                {
                  title: "Id",
                  kind: "number",
                  cell: ({ id }) => <span className="muted">{id.length > 12 ? `…${id.slice(-8)}` : id}</span>,
                },
              ]}
              actions={({ id }) => (
                <Check aria-label="Chosen" visibility={chosen.includes(id) ? "visible" : "hidden"} />
              )}
            />
          )}
        </Loaded>
      </div>
    </Dialog>
  );
}
