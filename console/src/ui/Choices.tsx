import { X } from "lucide-react";
import { Select } from "./fields";

interface Props {
  label: string;
  options: readonly string[];
  value: readonly string[];
  onChange: (value: string[]) => void;
}

/** Some of the options, in the order in which they were chosen. */
export function Choices({ label, options, value, onChange }: Props) {
  const left = options.filter((option) => !value.includes(option));
  return (
    <div className="row wrap grow">
      {value.map((choice) => (
        <Chip key={choice} text={choice} onRemove={() => onChange(value.filter((other) => other !== choice))} />
      ))}
      <div className="filter-select">
        <Select
          aria-label={label}
          value=""
          disabled={left.length === 0}
          options={[["", `${label}…`], ...left]}
          onChange={(choice) => onChange([...value, choice])}
        />
      </div>
    </div>
  );
}

export function Chip({ text, onRemove }: { text: string; onRemove: () => void }) {
  return (
    <span className="badge">
      <span className="clipped">{text}</span>
      <button type="button" className="plain" aria-label={`Remove ${text}`} onClick={onRemove}>
        <X />
      </button>
    </span>
  );
}
