import { Code, Download, Plus, Settings2, Upload } from "lucide-react";
import type { Table } from "plinth-sdk";
import { useState, type ReactNode } from "react";
import { changeQuery, useAddress } from "../app/address";
import { CallsDialog } from "../calls/CallsDialog";
import { Designer } from "../designer/Designer";
import { ExportDialog } from "../transfer/ExportDialog";
import { ImportDialog } from "../transfer/ImportDialog";
import { Button } from "../ui/Button";
import { PageFrame } from "../ui/Page";
import { RecordDialog } from "./form/RecordDialog";
import { RecordToolbar } from "./RecordToolbar";
import { TableRecords } from "./TableRecords";
import { useListing } from "./useListing";
import { ViewRecords } from "./ViewRecords";

interface Props {
  table: Table;
  title?: string;
  description?: string | null;
  tabs?: ReactNode;
}

/** A table's records, and all that can be done to it. */
export function TableView({ table, title = table.name, description = table.description, tabs }: Props) {
  const listing = useListing();
  const openRecord = useAddress().query.get("record");
  const [opened, setOpened] = useState<"designer" | "calls" | "import" | "export" | "new">();
  const close = () => setOpened(undefined);

  const actions = (
    <>
      <Button tone="quiet" icon={Upload} onClick={() => setOpened("import")}>
        Import
      </Button>
      <Button tone="quiet" icon={Download} onClick={() => setOpened("export")}>
        Export
      </Button>
      <Button icon={Code} onClick={() => setOpened("calls")}>
        API
      </Button>
      <Button icon={Settings2} onClick={() => setOpened("designer")}>
        Design
      </Button>
      {!table.isSingleRecord && (
        <Button tone="primary" icon={Plus} onClick={() => setOpened("new")}>
          New record
        </Button>
      )}
    </>
  );

  return (
    <PageFrame title={title} description={description} actions={actions} tabs={tabs}>
      <RecordToolbar table={table} listing={listing} />
      {listing.view ? (
        <ViewRecords key={listing.view} table={table} listing={listing} />
      ) : (
        <TableRecords table={table} listing={listing} />
      )}
      {opened === "designer" && <Designer table={table} onClose={close} />}
      {opened === "calls" && <CallsDialog table={table} listing={listing} onClose={close} />}
      {opened === "import" && <ImportDialog table={table} onClose={close} />}
      {opened === "export" && <ExportDialog table={table} listing={listing} onClose={close} />}
      {opened === "new" && <RecordDialog table={table} onClose={close} />}
      {openRecord !== null && (
        <RecordDialog key={openRecord} table={table} id={openRecord} onClose={() => changeQuery({ record: null })} />
      )}
    </PageFrame>
  );
}
