import { useState } from "react";

/** The values of a form, which begin as `initial`. */
export function useDraft<Values extends object>(initial: Values) {
  const [saved, setSaved] = useState(initial);
  const [values, setValues] = useState(initial);
  const change = (changes: Partial<Values>) => setValues((current) => ({ ...current, ...changes }));
  return {
    values,
    /** What the form began with, even if the server has had other news since. */
    saved,
    dirty: JSON.stringify(values) !== JSON.stringify(saved),
    change,
    /** The props that tie a control to one key. */
    bind: <Key extends keyof Values>(key: Key) => ({
      value: values[key],
      onChange: (value: Values[Key]) => setValues((current) => ({ ...current, [key]: value })),
    }),
    markSaved: setSaved,
  };
}

export type Draft<Values extends object> = ReturnType<typeof useDraft<Values>>;
