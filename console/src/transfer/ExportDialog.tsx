import type { ExportFormat, Table } from "plinth-sdk";
import { useState } from "react";
import { usePlinth } from "../app/server";
import type { Listing } from "../records/useListing";
import { download } from "../ui/download";
import { Checkbox, SelectField } from "../ui/fields";
import { formatBytes } from "../ui/format";
import { FormDialog } from "../ui/FormDialog";
import { Notice } from "../ui/Notice";
import { useDraft } from "../ui/useDraft";
import { Progress } from "./Progress";
import { useAbortOnClose } from "./useAbortOnClose";

const FORMATS = [
  ["csv", "CSV"],
  ["xlsx", "Excel (xlsx)"],
  ["json", "JSON"],
  ["jsonl", "JSON Lines"],
  ["tsv", "TSV"],
] as const;

export function ExportDialog({ table, listing, onClose }: { table: Table; listing: Listing; onClose: () => void }) {
  const records = usePlinth().collection(table.name);
  const signal = useAbortOnClose();
  const [received, setReceived] = useState<number>();
  const { values, bind } = useDraft<{ format: ExportFormat; filtered: boolean }>({ format: "csv", filtered: true });
  const { filter, sort }: Partial<Listing> = listing.view ? {} : listing;

  async function save() {
    setReceived(0);
    try {
      const { format, filtered } = values;
      const file = await records.export({
        format,
        sort,
        filter: filtered ? filter : undefined,
        onProgress: setReceived,
        signal: signal(),
      });
      download(`${table.name}.${format}`, await file.blob());
    } finally {
      setReceived(undefined);
    }
  }

  return (
    <FormDialog title={`Export ${table.name}`} saveLabel="Export" save={save} onClose={onClose}>
      <SelectField label="Format" options={FORMATS} {...bind("format")} />
      {filter && <Checkbox label="Only records that match the filter" {...bind("filtered")} />}
      {(listing.search ?? listing.view) && (
        <Notice tone="info">An export is of the table. It follows no search or view.</Notice>
      )}
      {received !== undefined && <Progress text={`Received ${formatBytes(received)}…`} />}
    </FormDialog>
  );
}
