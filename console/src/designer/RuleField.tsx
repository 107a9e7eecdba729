import { useState } from "react";
import { FieldGroup, Input, Select } from "../ui/fields";

interface Props {
  label: string;
  note?: string;
  value: string | null;
  onChange: (rule: string | null) => void;
  /** What null means here. */
  unset?: string;
}

const SIGNED_IN = "@request.auth.id != null";

/** An empty rule lets anyone in, so a condition that was only emptied does not pass for one. */
export function RuleField({ label, note, value, onChange, unset = "Admins only" }: Props) {
  const [writing, setWriting] = useState(false);
  const mode = writing || value ? "condition" : value === null ? "unset" : "anyone";
  return (
    <FieldGroup label={label} note={note}>
      <div className="row rule-field">
        <Select
          aria-label="Who"
          value={mode}
          options={[
            ["unset", unset],
            ["anyone", "Anyone"],
            ["condition", "Those who pass…"],
          ]}
          onChange={(chosen) => {
            setWriting(false);
            onChange({ unset: null, anyone: "", condition: SIGNED_IN }[chosen]);
          }}
        />
        {mode === "condition" && (
          <Input
            aria-label="Condition"
            className="mono"
            required
            value={value ?? ""}
            onChange={(rule) => {
              setWriting(true);
              onChange(rule.trim() ? rule : null);
            }}
          />
        )}
      </div>
    </FieldGroup>
  );
}
