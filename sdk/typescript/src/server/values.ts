import type { ExactNumber } from "../json.js";
import type { TableTypes } from "../records/shapes.js";

declare const exact: unique symbol;

/** A decimal that a double would round. `String()` gives every digit, and it is written back exactly. */
export interface ExactDecimal {
  readonly [exact]: true;
  toString(): string;
}

/** What `plinth types` writes as `Tables`. */
export type Schema<Tables> = Record<keyof Tables, TableTypes>;

/** A client's type as a script has it: big numbers arrive in other forms there, and a vector is a plain array. */
export type InScript<Value> = Value extends ExactNumber
  ? bigint | ExactDecimal
  : Value extends ArrayBufferView
    ? never
    : Value extends Date
      ? Value
      : Value extends object
        ? { [Key in keyof Value]: InScript<Value[Key]> }
        : Value;

/** A composite key is its parts in order. */
export type Id = KeyPart | readonly KeyPart[];

export type KeyPart = string | number | bigint | ExactDecimal;
