import { Choices } from "../../ui/Choices";
import { CodeField } from "../../ui/editor/CodeField";
import { Checkbox, FieldGroup, SelectField, TextAreaField, TextField } from "../../ui/fields";
import { NUMBER_TYPES, type Field } from "../fields";
import { FileEditor } from "./FileEditor";
import { RelationEditor } from "./RelationEditor";
import { isRequired, type Entry } from "./values";

interface Props {
  field: Field;
  isNew: boolean;
  value: Entry;
  onChange: (entry: Entry) => void;
}

const TO_THE_SECOND = "2026-01-31T12:00:00".length;

export function FieldEditor({ field, isNew, value, onChange }: Props) {
  const label = field.name;
  const list = { value: Array.isArray(value) ? value : [], onChange };
  const text = { value: Array.isArray(value) ? "" : value, onChange };
  const required = isRequired(field) ? ", required" : "";

  if (field.type === "password") {
    return (
      <TextField
        label={label}
        type="password"
        autoComplete="new-password"
        hint={!isNew && "Leave it empty to keep it. A new one signs the account out everywhere."}
        {...text}
      />
    );
  }
  if ("relation" in field) {
    return (
      <FieldGroup label={label} note={field.relation.targetTable + required}>
        <RelationEditor field={field} {...list} />
      </FieldGroup>
    );
  }

  const { column } = field;
  const choices = Array.isArray(column.options) ? column.options : [];
  const generated = column.isGenerated || column.defaultValue === "now";
  const disabled = isNew
    ? column.isGenerated && NUMBER_TYPES.includes(column.type)
    : column.isPrimary || !column.isUpdatable;
  const labelled = { label, note: column.type + (generated ? "" : required), hint: column.description };
  const control = { ...labelled, ...text, disabled };

  switch (column.type) {
    case "boolean":
      return column.isNullable ? (
        <SelectField {...control} options={[["", "–"], "true", "false"]} />
      ) : (
        <Checkbox label={label} disabled={disabled} value={value === "true"} onChange={(on) => onChange(String(on))} />
      );
    case "enum":
      return <SelectField {...control} options={[["", "–"], ...choices]} />;
    case "array-select":
      return (
        <FieldGroup {...labelled}>
          <fieldset disabled={disabled}>
            <Choices label="Add" options={choices} {...list} />
          </fieldset>
        </FieldGroup>
      );
    case "file":
      return (
        <FieldGroup {...labelled}>
          <fieldset disabled={disabled}>
            <FileEditor {...text} />
          </fieldset>
        </FieldGroup>
      );
    case "date":
      return <TextField {...control} type="date" />;
    case "datetime":
    case "timestamp":
      return (
        <TextField
          {...control}
          note={`${labelled.note}, in UTC`}
          type="datetime-local"
          step={1}
          value={text.value.slice(0, TO_THE_SECOND).replace("Z", "")}
        />
      );
    case "json":
    case "simple-json":
    case "code":
      return (
        <CodeField
          {...labelled}
          language={column.type === "code" ? "text" : "json"}
          value={text.value}
          onChange={disabled ? undefined : onChange}
        />
      );
    case "vector":
      return (
        <TextField
          {...control}
          className="mono"
          placeholder="[0.1, 0.2, …]"
          value={text.value.replace(/\s*\n\s*/g, "")}
        />
      );
    case "text":
    case "richtext":
      return <TextAreaField {...control} />;
    default:
      // An input would drop the line breaks.
      return text.value.includes("\n") ? (
        <TextAreaField {...control} />
      ) : (
        <TextField {...control} placeholder={generated ? "Generated" : undefined} />
      );
  }
}
