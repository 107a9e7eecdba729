import type * as api from "../api.js";
import { isErrorBody, PlinthError, refusal } from "../errors.js";
import { download, type DownloadOptions } from "../http/download.js";
import { asQuery, type CallOptions, type Content, path, patient } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import { type ListOptions, reading } from "./shapes.js";

export interface ImportProgress {
  phase: "reading" | "writing";
  rows: number;
  /** 0 while reading. */
  total: number;
}

export type ImportResult = api.ImportResult;

export interface ImportOptions extends CallOptions {
  /** Makes the table if there is none. */
  create?: boolean | undefined;
  onConflict?: "fail" | "update" | undefined;
  ignoreUnknown?: boolean | undefined;
  encoding?: string | undefined;
  /** One character, or `tab`. */
  delimiter?: string | undefined;
  headerRow?: number | undefined;
  sheet?: string | undefined;
  dateOrder?: "dmy" | "mdy" | "ymd" | undefined;
  decimal?: "point" | "comma" | undefined;
  /** Called twice a second once the file has arrived, so not at all for a small one. */
  onProgress?: ((progress: ImportProgress) => void) | undefined;
}

export type ExportFormat = "csv" | "tsv" | "json" | "jsonl" | "xlsx";

export interface ExportOptions extends DownloadOptions, Pick<ListOptions, "filter" | "sort" | "fields"> {
  format?: ExportFormat | undefined;
}

/** Progress is always asked for, since it keeps the connection of a long import from falling silent. */
export async function importFile(transport: Transport, table: string, content: Content, given: ImportOptions) {
  const { onProgress, ...options } = given;
  const request = asQuery(patient({ ...options, progress: true }));
  return transport.exchange(
    "POST",
    path`/api/collections/${table}/import`,
    { ...request, content },
    async (response) => {
      for await (const line of lines(response)) {
        const report = JSON.parse(line) as ImportProgress | ImportResult;
        if (isErrorBody(report)) {
          throw refusal(report);
        }
        if ("imported" in report) {
          return report;
        }
        onProgress?.(report);
      }
      throw new PlinthError({ code: "NETWORK", message: "The connection closed before the import had answered." });
    },
  );
}

export async function exportFile(
  transport: Transport,
  table: string,
  { format, onProgress, ...options }: ExportOptions,
) {
  return download(transport, path`/api/collections/${table}/export`, { ...reading(options, { format }), onProgress });
}

async function* lines({ body }: Response): AsyncGenerator<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const parts = (unfinished + chunk.value).split("\n");
    unfinished = parts.pop() ?? "";
    yield* parts;
  }
  if (unfinished !== "") {
    yield unfinished;
  }
}
