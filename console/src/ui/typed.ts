import { ExactNumber, parseJson, stringifyJson } from "plinth-sdk";

/** Any value as text, with every digit of its numbers. Null is empty. */
export function asText(value: unknown, indent?: number): string {
  return value == null ? "" : typeof value === "string" ? value : stringifyJson(value, indent);
}

export function asJson(value: unknown): string {
  return value == null ? "" : stringifyJson(value, 2);
}

/** Empty text is null. */
export function readJson(name: string, text: string): unknown {
  try {
    return text.trim() === "" ? null : parseJson(text);
  } catch (error) {
    throw new Error(`${name} is not valid JSON: ${(error as Error).message}`, { cause: error });
  }
}

/** Goes to the server digit for digit, never through a double. Empty text is null. */
export function readNumber(name: string, text: string): ExactNumber | null {
  const digits = text
    .trim()
    .replace(/^\+/, "")
    .replace(/^(-?)\./, "$10.")
    .replace(/^(-?)0+(?=\d)/, "$1");
  try {
    return text.trim() === "" ? null : new ExactNumber(digits);
  } catch (error) {
    throw new Error(`${name} must be a number, such as 12 or 3.5.`, { cause: error });
  }
}

/** The keys of `after` whose values are not those of `before`. */
export function changedKeys<Values extends object>(before: Values | undefined, after: Values): Partial<Values> {
  const differs = (key: keyof Values) => !before || stringifyJson([before[key]]) !== stringifyJson([after[key]]);
  return Object.fromEntries(Object.entries(after).filter(([key]) => differs(key as keyof Values))) as Partial<Values>;
}
