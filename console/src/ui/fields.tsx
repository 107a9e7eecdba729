import { useId, useState, type ComponentProps, type ReactNode } from "react";

interface Labelled {
  label: string;
  /** Beside the label. */
  note?: string;
  /** Below the control. */
  hint?: ReactNode;
}

type Controlled<Tag extends "input" | "select" | "textarea", Value> = Omit<
  ComponentProps<Tag>,
  "value" | "onChange"
> & {
  value: Value;
  onChange: (value: Value) => void;
};

export function Field({ label, note, hint, children }: Labelled & { children: (id: string) => ReactNode }) {
  const id = useId();
  return (
    <div className="field">
      <div className="field-label">
        <label htmlFor={id}>{label}</label>
        {note && <small className="clipped">{note}</small>}
      </div>
      {children(id)}
      {hint && <small>{hint}</small>}
    </div>
  );
}

/** For a control of several parts, which no one label can point at. */
export function FieldGroup({ label, children, ...rest }: Labelled & { children: ReactNode }) {
  return (
    <div role="group" aria-label={label}>
      <Field label={label} {...rest}>
        {() => children}
      </Field>
    </div>
  );
}

export function Input({ onChange, ...rest }: Controlled<"input", string>) {
  return <input autoComplete="off" spellCheck={false} onChange={(event) => onChange(event.target.value)} {...rest} />;
}

export function TextField({ label, note, hint, ...input }: Labelled & Controlled<"input", string>) {
  return <Field {...{ label, note, hint }}>{(id) => <Input id={id} {...input} />}</Field>;
}

/** For a small whole number. It holds its own text, which need not be a number while it is typed. */
export function NumberField({ value, onChange, ...field }: Labelled & Controlled<"input", number>) {
  const [typed, setTyped] = useState(String(value));
  return (
    <TextField
      type="number"
      required
      {...field}
      value={typed}
      onChange={(text) => {
        setTyped(text);
        onChange(Number(text));
      }}
    />
  );
}

export function TextAreaField({ label, note, hint, onChange, ...area }: Labelled & Controlled<"textarea", string>) {
  return (
    <Field {...{ label, note, hint }}>
      {(id) => <textarea id={id} onChange={(event) => onChange(event.target.value)} {...area} />}
    </Field>
  );
}

type SelectProps<Value extends string> = Controlled<"select", Value> & {
  /** Each a value, or a value and what to show for it. */
  options: readonly (Value | readonly [Value, string])[];
};

export function Select<Value extends string>({ options, onChange, ...rest }: SelectProps<Value>) {
  const pairs = options.map((option) => (typeof option === "string" ? ([option, option] as const) : option));
  return (
    <select onChange={(event) => onChange(event.target.value as Value)} {...rest}>
      {pairs.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
      {!pairs.some(([value]) => value === rest.value) && <option>{rest.value}</option>}
    </select>
  );
}

export function SelectField<Value extends string>({ label, note, hint, ...select }: Labelled & SelectProps<Value>) {
  return <Field {...{ label, note, hint }}>{(id) => <Select id={id} {...select} />}</Field>;
}

export function Checkbox({ label, value, onChange, ...rest }: Controlled<"input", boolean> & { label: string }) {
  return (
    <label className="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.target.checked)} {...rest} />
      {label}
    </label>
  );
}
