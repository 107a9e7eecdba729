import { TEXT_TYPES } from "../records/fields";
import { Choices } from "../ui/Choices";
import { namesOf, type TableDraft } from "./draft";

interface Props {
  table: TableDraft;
  /** The fields on offer; all by default. */
  keys?: string[];
  value: string[];
  onChange: (keys: string[]) => void;
}

/** Shows fields by their present names, and gives their keys. */
export function FieldChoices({ table, keys, value, onChange }: Props) {
  const names = namesOf(table);
  const keysByName = new Map([...names].map(([key, name]) => [name, key]));
  const named = (some: string[]) => some.map((key) => names.get(key) ?? key).filter(Boolean);
  return (
    <Choices
      label="Add a field"
      options={named(keys ?? [...names.keys()])}
      value={named(value)}
      onChange={(chosen) => onChange(chosen.map((name) => keysByName.get(name) ?? name))}
    />
  );
}

export function textKeys(table: TableDraft): string[] {
  return table.columns
    .filter(({ type, isEncrypted }) => TEXT_TYPES.includes(type) && !isEncrypted)
    .map(({ key }) => key);
}
