import { Plus, Table2, Upload } from "lucide-react";
import type { Table } from "plinth-sdk";
import { useState } from "react";
import { href, useAddress } from "../app/address";
import { useTables } from "../app/catalog";
import { Designer } from "../designer/Designer";
import { ImportDialog } from "../transfer/ImportDialog";
import { Button, IconButton } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { Loaded } from "../ui/Loaded";
import { NavLink } from "../ui/NavLink";
import { Page } from "../ui/Page";
import { QueryBox } from "../ui/QueryBox";
import { TableView } from "./TableView";

export function TablesPage() {
  const tables = useTables();
  const [opened, setOpened] = useState<"designer" | "import">();
  const close = () => setOpened(undefined);
  return (
    <div className="split">
      <Loaded query={tables}>
        {(all) => (
          <Browser
            tables={all.filter((table) => !table.isSystem)}
            onDesign={() => setOpened("designer")}
            onImport={() => setOpened("import")}
          />
        )}
      </Loaded>
      {opened === "designer" && <Designer onClose={close} />}
      {opened === "import" && <ImportDialog onClose={close} />}
    </div>
  );
}

function Browser({ tables, onDesign, onImport }: { tables: Table[]; onDesign: () => void; onImport: () => void }) {
  const [, name = tables[0]?.name] = useAddress().path;
  const [wanted, setWanted] = useState("");
  const current = tables.find((table) => table.name === name);

  if (tables.length === 0) {
    const actions = (
      <div className="row">
        <Button tone="primary" icon={Plus} onClick={onDesign}>
          New table
        </Button>
        <Button icon={Upload} onClick={onImport}>
          Table from a file
        </Button>
      </div>
    );
    return (
      <Page title="Tables">
        <Empty icon={Table2} title="No tables yet" action={actions}>
          Describe a table, or make one from a spreadsheet. It is served over REST, GraphQL and realtime at once.
        </Empty>
      </Page>
    );
  }
  return (
    <>
      <aside className="side-list">
        <QueryBox label="Find a table" value={wanted} onChange={setWanted} />
        <nav aria-label="Tables">
          {tables
            .filter((table) => table.name.toLowerCase().includes(wanted.toLowerCase()))
            .map((table) => (
              <NavLink key={table.id} href={href(["tables", table.name])} icon={Table2} current={table === current}>
                {table.name}
              </NavLink>
            ))}
        </nav>
        <div className="row">
          <Button className="grow" icon={Plus} onClick={onDesign}>
            New table
          </Button>
          <IconButton label="Table from a file" icon={Upload} onClick={onImport} />
        </div>
      </aside>
      {current ? (
        <TableView key={current.id} table={current} />
      ) : (
        <Page title={name ?? ""}>
          <Empty icon={Table2} title="There is no such table">
            It may have been renamed or dropped.
          </Empty>
        </Page>
      )}
    </>
  );
}
