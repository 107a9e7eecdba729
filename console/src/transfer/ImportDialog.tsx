import type { ImportOptions, ImportProgress, Table } from "plinth-sdk";
import { useState } from "react";
import { go, href } from "../app/address";
import { reloadTables, useOwnTables } from "../app/catalog";
import { usePlinth } from "../app/server";
import { Checkbox, SelectField, TextField } from "../ui/fields";
import { FileButton } from "../ui/FileButton";
import { count, formatBytes, formatNumber } from "../ui/format";
import { FormDialog } from "../ui/FormDialog";
import { toastWarnings } from "../ui/Toasts";
import { useDraft } from "../ui/useDraft";
import { Progress } from "./Progress";
import { useAbortOnClose } from "./useAbortOnClose";

const AS_FOUND = ["", "Detect"] as const;

/** Without a table, it makes one from the file. */
export function ImportDialog({ table, onClose }: { table?: Table; onClose: () => void }) {
  const plinth = usePlinth();
  const existing = useOwnTables();
  const signal = useAbortOnClose();
  const [file, setFile] = useState<File>();
  const [progress, setProgress] = useState<ImportProgress | "sending">();
  const { values, bind, change } = useDraft({
    name: table?.name ?? "",
    update: false,
    ignoreUnknown: false,
    dateOrder: "",
    decimal: "",
    encoding: "",
    delimiter: "",
    headerRow: "",
    sheet: "",
  });

  function choose(chosen: File) {
    setFile(chosen);
    change({ name: values.name || chosen.name.replace(/\.\w+$/, "").replace(/[^\p{L}\p{N}]+/gu, "_") });
  }

  async function save() {
    if (!file) throw new Error("Choose a file first.");
    if (!table && existing.some(({ name }) => name === values.name)) throw new Error("A table has that name already.");
    setProgress("sending");
    const { imported, warnings } = await plinth
      .collection(values.name)
      .import(file, {
        create: !table,
        onConflict: values.update ? "update" : undefined,
        ignoreUnknown: values.ignoreUnknown,
        dateOrder: (values.dateOrder || undefined) as ImportOptions["dateOrder"],
        decimal: (values.decimal || undefined) as ImportOptions["decimal"],
        encoding: values.encoding || undefined,
        delimiter: values.delimiter || undefined,
        headerRow: Number(values.headerRow) || undefined,
        sheet: values.sheet || undefined,
        onProgress: setProgress,
        signal: signal(),
      })
      .finally(() => setProgress(undefined));
    toastWarnings(`Imported ${count(imported, "record")}.`, warnings);
    if (!table) {
      await reloadTables(plinth);
      go(href(["tables", values.name]));
    }
  }

  return (
    <FormDialog
      title={table ? `Import into ${table.name}` : "Table from a file"}
      saveLabel="Import"
      dirty={progress !== undefined}
      save={save}
      onClose={onClose}
    >
      <p className="muted">CSV, TSV, JSON, JSON Lines or xlsx. Every row is written, or none.</p>
      <div className="row">
        <FileButton onChoose={choose}>Choose a file</FileButton>
        {file && (
          <span className="clipped">
            {file.name} <span className="muted">{formatBytes(file.size)}</span>
          </span>
        )}
      </div>
      {table ? (
        <div className="stack tight">
          <Checkbox label="Update records whose key exists" {...bind("update")} />
          <Checkbox label="Leave out columns that the table lacks" {...bind("ignoreUnknown")} />
        </div>
      ) : (
        <TextField label="Name of the table" required {...bind("name")} />
      )}
      <details>
        <summary>How to read the file</summary>
        <div className="columns">
          <SelectField
            label="Dates"
            options={[AS_FOUND, ["dmy", "Day first"], ["mdy", "Month first"], ["ymd", "Year first"]]}
            {...bind("dateOrder")}
          />
          <SelectField
            label="Decimal mark"
            options={[AS_FOUND, ["point", "Point"], ["comma", "Comma"]]}
            {...bind("decimal")}
          />
          <TextField label="Encoding" placeholder="Detect" {...bind("encoding")} />
          <TextField label="Delimiter" placeholder="Detect" {...bind("delimiter")} />
          <TextField label="Header row" placeholder="Detect" type="number" min={1} {...bind("headerRow")} />
          <TextField label="Sheet" placeholder="Detect" {...bind("sheet")} />
        </div>
      </details>
      {progress && <Progress {...describe(progress)} />}
    </FormDialog>
  );
}

function describe(progress: ImportProgress | "sending") {
  if (progress === "sending") return { text: "Sending the file…" };
  const { phase, rows, total } = progress;
  return phase === "reading"
    ? { text: `Read ${count(rows, "row")}…` }
    : { text: `Written ${formatNumber(rows)} of ${count(total, "row")}…`, share: rows / Math.max(total, 1) };
}
