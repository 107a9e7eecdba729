import type { Plinth, Table } from "plinth-sdk";
import { useState } from "react";
import { changeQuery } from "../app/address";
import { PAGED, useServer } from "../app/queries";
import { Badge } from "../ui/Badge";
import { count } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Pager } from "../ui/Pager";
import { fieldsOf, idOf } from "./fields";
import { LABELS_IN_A_CELL } from "./grid/Cell";
import { NoRecords } from "./grid/NoRecords";
import { RecordGrid } from "./grid/RecordGrid";
import { linkedIds, readLabels } from "./related";
import { SelectionActions } from "./SelectionActions";
import { PER_PAGE, type Listing } from "./useListing";
import { useLiveUpdates } from "./useLiveUpdates";

/** The total is asked for apart, so that a large table's rows do not wait for it. */
export function TableRecords({ table, listing }: { table: Table; listing: Listing }) {
  const { filter, search, page } = listing;
  const key = ["records", table.id];
  const rows = useServer(
    [...key, table, listing],
    (plinth, { signal }) => readPage(plinth, table, listing, signal),
    PAGED,
  );
  const total = useServer([...key, "total", table.name, filter, search], async (plinth, call) => {
    const { totalItems } = await plinth.collection(table.name).getList(1, 1, { ...call, filter, search });
    return totalItems;
  }).data;
  const live = useLiveUpdates(table.name, key);
  const [ticked, setTicked] = useState<string[]>([]);
  const selected = rows.data?.items.map((record) => idOf(table, record)).filter((id) => ticked.includes(id)) ?? [];

  return (
    <>
      <div className="record-grid" aria-busy={rows.isPlaceholderData}>
        <Loaded query={rows}>
          {({ items, labels }) => (
            <>
              <RecordGrid {...{ table, labels, selected }} records={items} sort={listing.sort} onSelect={setTicked} />
              {items.length === 0 && <NoRecords listing={listing} />}
            </>
          )}
        </Loaded>
      </div>
      <footer className="page-footer">
        {total !== undefined && <span className="muted">{count(total, "record")}</span>}
        {live ? <Badge tone="good">Live</Badge> : <Badge>Not live</Badge>}
        {selected.length > 0 && <SelectionActions table={table} ids={selected} onDone={() => setTicked([])} />}
        <span className="grow" />
        <Pager
          page={page}
          onChange={(next) => changeQuery({ page: next })}
          {...(total === undefined
            ? { hasMore: rows.data?.items.length === PER_PAGE }
            : { totalPages: Math.ceil(total / PER_PAGE) })}
        />
      </footer>
    </>
  );
}

async function readPage(plinth: Plinth, table: Table, { filter, search, sort, page }: Listing, signal: AbortSignal) {
  const { items } = await plinth
    .collection(table.name)
    .getList(page, PER_PAGE, { filter, search, sort, skipTotal: true, signal });
  const labels = fieldsOf(table)
    .filter((field) => "relation" in field)
    .map(async ({ name, relation }) => {
      const ids = items.flatMap((record) => linkedIds(record[name]).slice(0, LABELS_IN_A_CELL));
      return [name, await readLabels(plinth, relation, ids)] as const;
    });
  return { items, labels: new Map(await Promise.all(labels)) };
}
