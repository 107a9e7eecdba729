import { Search } from "lucide-react";
import { href, useAddress } from "../app/address";
import { useTables } from "../app/catalog";
import { Empty } from "../ui/Empty";
import { Select } from "../ui/fields";
import { Loaded } from "../ui/Loaded";
import { Page } from "../ui/Page";
import { isIndexed, vectorsOf } from "./indexed";
import { IndexStatus } from "./IndexStatus";
import { Playground } from "./Playground";
import { RecallSection } from "./RecallSection";
import "./search.css";

export function SearchPage() {
  const tables = useTables();
  const [, name] = useAddress().path;
  const indexed = tables.data?.filter(isIndexed) ?? [];
  const table = indexed.find((other) => other.name === name) ?? indexed[0];
  const chooser = table && (
    <div className="filter-select">
      <Select
        aria-label="Table"
        options={indexed.map((other) => other.name)}
        value={table.name}
        onChange={(chosen) => location.assign(href(["search", chosen]))}
      />
    </div>
  );
  return (
    <Page title="Search" description="Try a table's indexes: by keywords, by meaning, or by both." actions={chooser}>
      <Loaded query={tables}>
        {() =>
          table ? (
            <div key={table.id} className="search-panes">
              <Playground table={table} vectors={vectorsOf(table)} />
              <div className="stack">
                <IndexStatus table={table.name} />
                {vectorsOf(table).length > 0 && (
                  <RecallSection table={table.name} columns={vectorsOf(table).map((column) => column.name)} />
                )}
              </div>
            </div>
          ) : (
            <Empty icon={Search} title="No table has a search index">
              In a table&rsquo;s design, choose fields to search under Options, or add a vector column.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}
