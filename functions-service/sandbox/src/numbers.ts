// JSON in which no number loses a digit. Those that a double cannot hold become a BigInt or an ExactDecimal.
const MAY_BE_INEXACT = /(?:^|[:,[\s])-?(?:[\d.]{16}|[\d.]+[eE][+-]?\d{3})/;
const INTEGER = /^-?\d+$/;

const { rawJSON } = JSON as unknown as { rawJSON: (text: string) => unknown };

export class ExactDecimal {
  readonly #digits: string;

  constructor(digits: string) {
    this.#digits = digits;
  }

  toString(): string {
    return this.#digits;
  }

  valueOf(): number {
    return Number(this.#digits);
  }

  toJSON(): unknown {
    return rawJSON(this.#digits);
  }
}

// Writable, since some packages set their own.
Object.defineProperty(BigInt.prototype, "toJSON", {
  value(this: bigint) {
    return rawJSON(this.toString());
  },
  writable: true,
  configurable: true,
});

const significantDigits = (text: string) => text.replace(/[eE].*|[-.]/g, "").replace(/^0+|0+$/g, "");

function revive(_key: string, value: unknown, context?: { source?: string }): unknown {
  const source = context?.source;
  if (typeof value !== "number" || source === undefined) return value;
  if (INTEGER.test(source)) return Number.isSafeInteger(value) ? value : BigInt(source);
  return significantDigits(source) === significantDigits(String(value)) ? value : new ExactDecimal(source);
}

export function parseExactly(text: string): unknown {
  return MAY_BE_INEXACT.test(text) ? JSON.parse(text, revive) : JSON.parse(text);
}
