import type { Column, Table } from "plinth-sdk";

export function vectorsOf(table: Table): Column[] {
  return table.columns.filter(({ type, isEncrypted }) => type === "vector" && !isEncrypted);
}

export function isIndexed(table: Table): boolean {
  return table.search !== null || vectorsOf(table).length > 0;
}
