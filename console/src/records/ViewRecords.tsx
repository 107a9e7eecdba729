import type { Table } from "plinth-sdk";
import { changeQuery } from "../app/address";
import { PAGED, useServer } from "../app/queries";
import { count } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { Pager } from "../ui/Pager";
import { asText } from "../ui/typed";
import { NoRecords } from "./grid/NoRecords";
import { SortHeader } from "./grid/SortHeader";
import { PER_PAGE, type Listing } from "./useListing";

/** The rows of a view, whose columns are known only from the answer. */
export function ViewRecords({ table, listing }: { table: Table; listing: Listing }) {
  const { view = "", page, ...narrowing } = listing;
  const rows = useServer(
    ["view", table.name, listing],
    (plinth, call) => plinth.collection(table.name).getView(view, page, PER_PAGE, { ...call, ...narrowing }),
    PAGED,
  );
  const names = Object.keys(rows.data?.items[0] ?? {});
  return (
    <>
      <div className="record-grid" aria-busy={rows.isPlaceholderData}>
        <Loaded query={rows}>
          {({ items }) =>
            items.length === 0 ? (
              <NoRecords listing={listing} />
            ) : (
              <table aria-label={`View ${view}`}>
                <thead>
                  <tr>
                    {names.map((name) => (
                      <SortHeader key={name} name={name} sort={listing.sort} />
                    ))}
                  </tr>
                </thead>
                <tbody>
                  {items.map((row, index) => (
                    <tr key={index}>
                      {names.map((name) => (
                        <td key={name}>{asText(row[name])}</td>
                      ))}
                    </tr>
                  ))}
                </tbody>
              </table>
            )
          }
        </Loaded>
      </div>
      <footer className="page-footer">
        <span className="muted grow">{rows.data && count(rows.data.totalItems, "row")}</span>
        <Pager page={page} totalPages={rows.data?.totalPages} onChange={(next) => changeQuery({ page: next })} />
      </footer>
    </>
  );
}
