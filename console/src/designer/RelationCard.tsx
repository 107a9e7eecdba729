import type { OnDelete, RelationType } from "plinth-sdk";
import { TypeIcon } from "../records/grid/TypeIcon";
import { Checkbox, Input, Select, SelectField, TextField } from "../ui/fields";
import type { RelationDraft } from "./draft";
import { ItemCard, type ItemProps } from "./ItemList";

const KINDS: RelationType[] = ["many-to-one", "one-to-one", "many-to-many"];

const ON_DELETE: (readonly [OnDelete, string])[] = [
  ["SET NULL", "Clear this field"],
  ["RESTRICT", "Refuse the deletion"],
  ["CASCADE", "Delete this record too"],
];

export function RelationCard({
  targets,
  item: relation,
  change,
  remove,
}: ItemProps<RelationDraft> & { targets: string[] }) {
  const { propertyName, type, targetTable, mappedBy, isNullable = true } = relation;
  const onDelete = relation.onDelete ?? (isNullable ? "SET NULL" : "RESTRICT");
  const hasForeignKey = !mappedBy && type !== "many-to-many";

  const summary = (
    <>
      <TypeIcon type="to-one" />
      <Input
        aria-label="Name"
        placeholder="Name"
        required
        autoFocus={!propertyName}
        value={propertyName}
        onChange={(name) => change({ propertyName: name })}
      />
      <Select
        aria-label="Kind"
        disabled={!!mappedBy}
        options={KINDS}
        value={type}
        onChange={(kind) => change({ type: kind })}
      />
      <Select
        aria-label="Target table"
        disabled={!!mappedBy}
        options={targets}
        value={targetTable}
        onChange={(table) => change({ targetTable: table, targetDatabase: undefined })}
      />
      <Checkbox
        label="Required"
        disabled={!hasForeignKey}
        value={hasForeignKey && !isNullable}
        onChange={(required) =>
          change({ isNullable: !required, onDelete: required && onDelete === "SET NULL" ? "RESTRICT" : onDelete })
        }
      />
    </>
  );

  return (
    <ItemCard label={`Relation ${propertyName}`} summary={summary} onRemove={remove}>
      {mappedBy ? (
        <p className="muted">
          This is the other side of {targetTable}.{mappedBy}.
        </p>
      ) : (
        <div className="columns">
          <TextField
            label={`Name in ${targetTable}`}
            placeholder="None"
            hint="Lets that table reach these records."
            value={relation.inversePropertyName ?? ""}
            onChange={(name) => change({ inversePropertyName: name || null })}
          />
          {hasForeignKey && (
            <SelectField
              label="When the target is deleted"
              options={ON_DELETE.filter(([action]) => isNullable || action !== "SET NULL")}
              value={onDelete}
              onChange={(action) => change({ onDelete: action })}
            />
          )}
        </div>
      )}
    </ItemCard>
  );
}
