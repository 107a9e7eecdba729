import type { ColumnType } from "plinth-sdk";
import { NUMBER_TYPES, TEXT_TYPES } from "../records/fields";
import { FieldGroup, SelectField, TextAreaField, TextField } from "../ui/fields";
import { hasChoices, type ColumnDraft, type TableDraft } from "./draft";
import { FieldChoices, textKeys } from "./FieldChoices";

interface Option {
  name: string;
  label: string;
  choices?: string[];
  /** What holds while it is empty. */
  usual?: string;
  /** The kind of vector index that it is for. */
  index?: "hnsw" | "ivf";
}

const RANGE = [
  { name: "min", label: "Least" },
  { name: "max", label: "Greatest" },
];
const DIGITS = [
  { name: "precision", label: "Digits in all" },
  { name: "scale", label: "Digits after the point" },
];
const TEXT = [
  { name: "length", label: "Stored length" },
  { name: "min", label: "Shortest" },
  { name: "max", label: "Longest" },
  { name: "pattern", label: "Pattern" },
  { name: "format", label: "Format", choices: ["email", "url"] },
];
const VECTOR: Option[] = [
  { name: "dimensions", label: "Dimensions", usual: "any" },
  {
    name: "metric",
    label: "Metric",
    usual: "default",
    choices: ["cosine", "l2", "l2sq", "ip", "l1", "hamming", "jaccard", "divergence", "haversine"],
  },
  { name: "targetRecall", label: "Target recall", usual: "0.95" },
  { name: "index", label: "Index", usual: "auto", choices: ["exact", "hnsw", "ivf"] },
  { name: "quantization", label: "Quantization", usual: "auto", choices: ["f32", "f16", "bf16", "i8", "b1"] },
  { name: "shards", label: "Shards", usual: "1" },
  { name: "replicas", label: "Replicas", usual: "2" },
  { name: "lists", label: "Lists", usual: "2.5 √rows", index: "ivf" },
  { name: "levels", label: "Levels", usual: "auto", choices: ["1", "2"], index: "ivf" },
  { name: "pca", label: "PCA dimensions", usual: "all", index: "ivf" },
  { name: "epsilon", label: "Epsilon", usual: "1.9", index: "ivf" },
  { name: "m", label: "Links (m)", usual: "16", index: "hnsw" },
  { name: "efConstruction", label: "efConstruction", usual: "128", index: "hnsw" },
];

export function optionsOf(type: ColumnType): Option[] {
  if (NUMBER_TYPES.includes(type)) return type === "decimal" ? [...DIGITS, ...RANGE] : RANGE;
  if (TEXT_TYPES.includes(type)) return TEXT;
  return type === "vector" ? VECTOR : [];
}

interface Props {
  table: TableDraft;
  column: ColumnDraft;
  change: (changes: Partial<ColumnDraft>) => void;
}

/** The settings that only some types have. */
export function ColumnOptions({ table, column, change }: Props) {
  if (hasChoices(column.type)) {
    return (
      <TextAreaField
        label="Choices"
        note="one on each line"
        value={column.choices}
        onChange={(choices) => change({ choices })}
      />
    );
  }
  const options = optionsOf(column.type).filter(
    ({ name, index }) => !index || index === column.options.index || column.options[name] !== undefined,
  );
  const { embed = { from: [] } } = column;
  return (
    <>
      <div className="columns" hidden={options.length === 0}>
        {options.map(({ name, label, choices, usual }) => {
          const control = {
            label,
            value: column.options[name] ?? "",
            onChange: (text: string) => change({ options: { ...column.options, [name]: text } }),
          };
          return choices ? (
            <SelectField key={name} options={[["", usual ?? "–"], ...choices]} {...control} />
          ) : (
            <TextField key={name} placeholder={usual} {...control} />
          );
        })}
      </div>
      {column.type === "vector" && (
        <div className="columns">
          <FieldGroup label="Embed from" hint="Plinth then fills the vector from this text.">
            <FieldChoices
              table={table}
              keys={textKeys(table)}
              value={embed.from}
              onChange={(from) => change({ embed: { ...embed, from } })}
            />
          </FieldGroup>
          <TextField
            label="Model"
            placeholder="local"
            value={embed.model ?? ""}
            onChange={(model) => change({ embed: { ...embed, model: model || undefined } })}
          />
        </div>
      )}
    </>
  );
}
