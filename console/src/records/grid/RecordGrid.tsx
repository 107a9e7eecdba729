import type { AnyRecord, Table } from "plinth-sdk";
import { changeQuery } from "../../app/address";
import { openableRow } from "../../ui/openableRow";
import { fieldsOf, idOf, isSortable, NUMBER_TYPES, type Field } from "../fields";
import type { Labels } from "../related";
import { Cell } from "./Cell";
import "./grid.css";
import { SortHeader } from "./SortHeader";
import { TypeIcon } from "./TypeIcon";

interface Props {
  table: Table;
  records: AnyRecord[];
  /** By the name of the relation. */
  labels: Map<string, Labels>;
  sort: string | undefined;
  selected: string[];
  onSelect: (ids: string[]) => void;
}

const alignment = (field: Field) => (NUMBER_TYPES.includes(field.type) ? "number" : undefined);

export function RecordGrid({ table, records, labels, sort, selected, onSelect }: Props) {
  const fields = fieldsOf(table).filter((field) => field.type !== "vector");
  const rows = records.map((record) => ({ record, id: idOf(table, record) }));
  return (
    <table aria-label="Records">
      <thead>
        <tr>
          <th className="tick">
            <input
              type="checkbox"
              aria-label="Select all on this page"
              checked={rows.length > 0 && selected.length === rows.length}
              onChange={({ target }) => onSelect(target.checked ? rows.map(({ id }) => id) : [])}
            />
          </th>
          {fields.map((field) => (
            <SortHeader
              key={field.name}
              name={field.name}
              sort={sort}
              fixed={!isSortable(field)}
              className={alignment(field)}
            >
              <TypeIcon type={"column" in field && field.column.isPrimary ? "key" : field.type} />
            </SortHeader>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ record, id }) => (
          <tr key={id} {...openableRow(() => changeQuery({ record: id }))}>
            <td className="tick">
              <input
                type="checkbox"
                tabIndex={-1}
                aria-label={`Select ${id}`}
                checked={selected.includes(id)}
                onChange={({ target }) =>
                  onSelect(target.checked ? [...selected, id] : selected.filter((other) => other !== id))
                }
              />
            </td>
            {fields.map((field) => (
              <td key={field.name} className={alignment(field)}>
                <Cell field={field} value={record[field.name]} labels={labels.get(field.name)} />
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
