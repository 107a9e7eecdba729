import { ListFilter } from "lucide-react";
import type { Table } from "plinth-sdk";
import { changeQuery, useAddress } from "../app/address";
import { Select } from "../ui/fields";
import { QueryBox } from "../ui/QueryBox";
import { labelColumn, NUMBER_TYPES, spell } from "./fields";
import type { Listing } from "./useListing";

export function RecordToolbar({ table, listing }: { table: Table; listing: Listing }) {
  const { query } = useAddress();
  return (
    <div className="toolbar">
      {table.views.length > 0 && (
        <div className="filter-select">
          <Select
            aria-label="View"
            value={listing.view ?? ""}
            options={[["", "All records"], ...table.views.map(({ slug }) => [slug, `View: ${slug}`] as const)]}
            onChange={(view) => changeQuery({ view, page: null, sort: null, filter: null })}
          />
        </div>
      )}
      <QueryBox
        label="Search records"
        value={query.get("search") ?? ""}
        onChange={(search) => changeQuery({ search, page: null })}
      />
      <QueryBox
        label="Filter"
        icon={ListFilter}
        onEnterOnly
        placeholder={`Filter, such as ${exampleFilter(table)}`}
        value={query.get("filter") ?? ""}
        onChange={(filter) => changeQuery({ filter, page: null })}
      />
    </div>
  );
}

function exampleFilter(table: Table): string {
  const text = labelColumn(table);
  const number = table.columns.findLast(({ type }) => NUMBER_TYPES.includes(type))?.name;
  const terms = [text && `${spell(text)} ~ 'a'`, number && `${spell(number)} > 5`].filter(Boolean);
  return terms.join(" AND ") || "field != null";
}
