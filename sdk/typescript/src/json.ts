const JSON_NUMBER = /^-?(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

/** A double holds any number of up to 15 digits, unless its exponent is huge. */
const MAY_ROUND = /[\d.]{16}|\d[eE][+-]?\d{3}/;

/** Carries digits through JSON.parse and JSON.stringify inside a string. It never leaves this module. */
const MARK = `exact-${crypto.getRandomValues(new Uint32Array(4)).join("-")}:`;
const MARKED = new RegExp(`"${MARK}([^"]+)"`, "g");

/** A number that JavaScript's own would round. `String()` gives every digit, and it is written back exactly. */
export class ExactNumber {
  readonly digits: string;

  constructor(digits: string) {
    if (!JSON_NUMBER.test(digits)) {
      throw new TypeError(`${JSON.stringify(digits)} is not a number.`);
    }
    this.digits = digits;
    Object.freeze(this);
  }

  toString(): string {
    return this.digits;
  }

  toJSON(): string {
    return this.digits;
  }
}

/** JSON.parse, except that a number which would be rounded becomes an {@link ExactNumber}. */
export function parseJson(text: string): unknown {
  const marked = MAY_ROUND.test(text) ? markRounded(text) : text;
  if (marked.length === text.length) {
    return JSON.parse(text);
  }
  return JSON.parse(marked, (_, value: unknown) =>
    typeof value === "string" && value.startsWith(MARK) ? new ExactNumber(value.slice(MARK.length)) : value,
  );
}

/**
 * JSON.stringify, with exact numbers, bigints and typed arrays. It refuses NaN, the infinities and invalid dates, which
 * would otherwise become null and clear a field.
 */
export function stringifyJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, replace, indent).replace(MARKED, "$1");
}

function replace(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const given = this[key];
  if (given instanceof ExactNumber || typeof given === "bigint") {
    return MARK + given.toString();
  }
  if ((typeof given === "number" || given instanceof Date) && !Number.isFinite(Number(given))) {
    throw new TypeError(`${key === "" ? "The value" : `"${key}"`} is ${String(given)}, which JSON cannot hold.`);
  }
  return ArrayBuffer.isView(value) ? Array.from(value as Float32Array) : value;
}

function markRounded(text: string): string {
  let quoted = false;
  return text.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    quoted = quoted !== (token === '"');
    return !quoted && MAY_ROUND.test(token) && isRounded(token) ? `"${MARK}${token}"` : token;
  });
}

function isRounded(digits: string): boolean {
  const nearest = Number(digits);
  const unsafeInteger = /^-?\d+$/.test(digits) && !Number.isSafeInteger(nearest);
  return unsafeInteger || magnitude(digits) !== magnitude(String(nearest));
}

/** One spelling for all the ways to write a number, without its sign. */
function magnitude(digits: string): string {
  const [, whole, fraction = "", exponent = "0"] = JSON_NUMBER.exec(digits) ?? [];
  if (whole === undefined) {
    return digits;
  }
  const all = (whole + fraction).replace(/^0+/, "");
  const significant = all.replace(/0+$/, "");
  return significant === "" ? "0" : `${significant}e${Number(exponent) - fraction.length + all.length}`;
}
