import type { Column, Table } from "plinth-sdk";
import { POLLED, useServer } from "../app/queries";

export function vectorsOf(table: Table): Column[] {
  return table.columns.filter(({ type, isEncrypted }) => type === "vector" && !isEncrypted);
}

export function isIndexed(table: Table): boolean {
  return table.search !== null || vectorsOf(table).length > 0;
}

export function useIndexStatus(table: string) {
  return useServer(["index", table], (plinth, call) => plinth.collection(table).index.status(call), POLLED);
}
