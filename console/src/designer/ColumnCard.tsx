import type { ColumnType } from "plinth-sdk";
import { COLUMN_TYPES, TypeIcon } from "../records/grid/TypeIcon";
import { Checkbox, Input, Select, SelectField, TextField } from "../ui/fields";
import { ColumnOptions, optionsOf } from "./ColumnOptions";
import { hasChoices, type ColumnDraft, type TableDraft } from "./draft";
import { ItemCard, type ItemProps } from "./ItemList";

export function ColumnCard({ table, item: column, change, remove }: ItemProps<ColumnDraft> & { table: TableDraft }) {
  const isNew = column.id === undefined;
  const optional = (key: "description" | "readRule" | "writeRule") => ({
    value: column[key] ?? "",
    onChange: (text: string) => change({ [key]: text || null }),
  });
  const defaultValue = { value: column.defaultValue, onChange: (text: string) => change({ defaultValue: text }) };

  function retype(type: ColumnType) {
    const options = Object.fromEntries(optionsOf(type).map(({ name }) => [name, column.options[name]]));
    change({ type, options, embed: undefined });
  }

  const summary = (
    <>
      <TypeIcon type={column.isPrimary ? "key" : column.type} />
      <Input
        aria-label="Name"
        placeholder="Name"
        required
        autoFocus={!column.name}
        value={column.name}
        onChange={(name) => change({ name })}
      />
      <Select aria-label="Type" options={COLUMN_TYPES} value={column.type} onChange={retype} />
      <Checkbox
        label="Required"
        disabled={column.isPrimary}
        value={!column.isNullable}
        onChange={(required) => change({ isNullable: !required })}
      />
    </>
  );

  return (
    <ItemCard
      label={`Column ${column.name}`}
      summary={summary}
      onRemove={column.isPrimary && !isNew ? undefined : remove}
      startsOpen={isNew && (hasChoices(column.type) || column.type === "vector")}
    >
      <ColumnOptions table={table} column={column} change={change} />
      <div className="columns">
        {column.type === "boolean" ? (
          <SelectField label="Default" options={[["", "None"], "true", "false"]} {...defaultValue} />
        ) : (
          <TextField
            label="Default"
            placeholder={/date|time/.test(column.type) ? "now, or a fixed one" : "None"}
            {...defaultValue}
          />
        )}
        <TextField label="Description" {...optional("description")} />
      </div>
      <div className="columns">
        <TextField label="Read rule" className="mono" placeholder="In every row" {...optional("readRule")} />
        <TextField label="Write rule" className="mono" placeholder="In every row" {...optional("writeRule")} />
      </div>
      <div className="row wrap spaced">
        <Checkbox
          label="Part of the key"
          disabled={!isNew}
          value={column.isPrimary}
          onChange={(isPrimary) => change({ isPrimary, isNullable: !isPrimary })}
        />
        <Checkbox label="Generated" value={column.isGenerated} onChange={(isGenerated) => change({ isGenerated })} />
        <Checkbox
          label="Written once"
          value={!column.isUpdatable}
          onChange={(once) => change({ isUpdatable: !once })}
        />
        <Checkbox
          label="Admins only"
          value={!column.isPublished}
          onChange={(hidden) => change({ isPublished: !hidden })}
        />
        <Checkbox label="Encrypted" value={column.isEncrypted} onChange={(isEncrypted) => change({ isEncrypted })} />
      </div>
    </ItemCard>
  );
}
