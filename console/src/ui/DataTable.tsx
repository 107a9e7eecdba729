import type { ReactNode } from "react";
import { openableRow } from "./openableRow";

interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  kind?: "number" | "prose" | "mono";
}

interface Props<Row> {
  label: string;
  rows: readonly Row[];
  rowKey: (row: Row) => string | number;
  columns: Column<Row>[];
  /** Shown in place of a table with no rows. */
  empty: ReactNode;
  onOpen?: (row: Row) => void;
  actions?: (row: Row) => ReactNode;
}

export function DataTable<Row>({ label, rows, rowKey, columns, empty, onOpen, actions }: Props<Row>) {
  if (rows.length === 0) {
    return <div className="card">{typeof empty === "string" ? <p className="muted">{empty}</p> : empty}</div>;
  }
  return (
    <div className="table-frame">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ title, kind }) => (
              <th key={title} className={kind === "number" ? kind : undefined}>
                {title}
              </th>
            ))}
            {actions && <th aria-label="Actions" />}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)} {...(onOpen && openableRow(() => onOpen(row)))}>
              {columns.map(({ title, kind, cell }) => (
                <td key={title} className={kind}>
                  {cell(row) ?? <span className="muted">–</span>}
                </td>
              ))}
              {actions && (
                <td className="actions">
                  <div className="row">{actions(row)}</div>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
