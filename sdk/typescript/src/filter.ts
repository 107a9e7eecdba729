import { ExactNumber, stringifyJson } from "./json.js";

export type FilterValue = string | number | bigint | boolean | Date | ExactNumber | null;

/** A built filter, text in the filter language, or the JSON form. */
export type FilterInput = Filter | string | Record<string, unknown>;

/** A condition made by {@link filter}. It can be part of another. */
export class Filter {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

/** A field's name, or a path of them, as `filter`, `sort` and `fields` spell it. */
export class FieldName {
  readonly #path: readonly string[];

  constructor(path: readonly string[]) {
    this.#path = path;
  }

  toString(): string {
    return this.#path.map((name) => "`" + name.replaceAll("`", "``") + "`").join(".");
  }
}

type Part = FilterValue | readonly FilterValue[] | Filter | FieldName;
type Optional = Filter | false | null | undefined | "";

/** Quoted text and names, as the server's scanner reads them. */
const QUOTED = /'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|`[^`]*`/g;

/**
 * Builds a filter in which whatever is interpolated stays a value:
 *
 *     filter`title ~ ${words} AND id IN ${ids}`
 */
export function filter(syntax: TemplateStringsArray, ...parts: Part[]): Filter {
  if (!Array.isArray(syntax.raw)) {
    throw new TypeError("filter is a template tag: write filter`title = ${title}`, with no parentheses.");
  }
  if (syntax.some((piece) => /['"`]/.test(piece.replace(QUOTED, "")))) {
    throw new TypeError("A quote in this filter is not closed. Put none around ${…}: values are quoted for you.");
  }
  return new Filter(syntax.map((piece, index) => (index === 0 ? "" : spell(parts[index - 1])) + piece).join(""));
}

/** Matches what all parts match. Parts that are false or absent are left out; with none, it matches every record. */
filter.and = (...parts: Optional[]): Filter => join(parts, " AND ", "@now != null");

/** Matches what any part matches. Parts that are false or absent are left out; with none, it matches no record. */
filter.or = (...parts: Optional[]): Filter => join(parts, " OR ", "@now = null");

filter.not = (part: Filter): Filter => filter`NOT ${part}`;

/** For a name that is not known in advance: filter`${filter.field("author", "name")} = ${name}`. */
filter.field = (name: string, ...deeper: string[]): FieldName => new FieldName([name, ...deeper]);

/** A filter as the server takes it. */
export function filterText(input: FilterInput | undefined): string | undefined {
  if (input === undefined || typeof input === "string" || input instanceof Filter) {
    return input?.toString();
  }
  requireDefined(input);
  return stringifyJson(input);
}

/** JSON leaves such a key out, which would widen the filter. */
function requireDefined(json: object): void {
  for (const [key, value] of Object.entries(json) as [string, unknown][]) {
    if (value === undefined) {
      throw new TypeError(`"${key}" is undefined in this filter. Use null to match what is empty.`);
    }
    if (typeof value === "object" && value !== null) {
      requireDefined(value);
    }
  }
}

function join(parts: Optional[], connective: string, ofNone: string): Filter {
  const given = parts.filter(Boolean);
  if (!given.every((part) => part instanceof Filter)) {
    throw new TypeError("Only filters that were made with filter`…` can be joined.");
  }
  return new Filter(given.length === 0 ? ofNone : given.map(spell).join(connective));
}

function spell(part: unknown): string {
  if (part instanceof Filter) {
    return `(${part.toString()})`;
  }
  if (part instanceof FieldName) {
    return part.toString();
  }
  return Array.isArray(part) ? `(${part.map(literal).join(", ")})` : literal(part);
}

function literal(value: unknown): string {
  if (typeof value === "string") {
    return `'${value.replace(/['\\]/g, "\\$&")}'`;
  }
  if (value instanceof Date) {
    return literal(value.toISOString());
  }
  if (value === null || value instanceof ExactNumber || ["number", "bigint", "boolean"].includes(typeof value)) {
    return stringifyJson(value);
  }
  throw new TypeError(`A filter takes text, numbers, booleans, dates and null, but was given ${typeof value}.`);
}
