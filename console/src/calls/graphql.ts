import { stringifyJson } from "plinth-sdk";
import type { Calls, Example } from "./example";

/** What docs/graphql.md, under Names, says is escaped. */
const ESCAPED = /[^A-Za-z0-9_]|^\d|^_(?![A-Za-z0-9])|_(?=x[0-9A-F]{4,6}_)/gu;

function identifier(name: string): string {
  const hex = (character: string) => (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return name.replace(ESCAPED, (character) => `_x${hex(character)}_`);
}

function pairs(values: object): string {
  return Object.entries(values)
    .map(([name, value]) => `${identifier(name)}: ${stringifyJson(value)}`)
    .join(", ");
}

export function graphqlCalls({ url, database, table, columns, id, query, created, changed }: Example): Calls {
  const name = identifier(table);
  const list = /_(by_id|aggregate|search)_*$/.test(name) ? `${name}_` : name;
  const fields = columns.map(identifier).join(" ");
  const operation = (kind: string, field: string, selection?: string) =>
    `${kind} {\n  ${field}${selection ? ` {\n    ${selection}\n  }` : ""}\n}`;
  return {
    setup: [
      `POST ${url}/graphql`,
      "Authorization: Bearer <token>",
      ...(database ? [`x-dbname: ${database}`] : []),
    ].join("\n"),
    calls: {
      List: operation(
        "query",
        `${list}(${pairs({ limit: 30, ...query })})`,
        `data { ${fields} }\n    meta { filterCount }`,
      ),
      View: operation("query", `${name}_by_id(${pairs({ id })})`, fields),
      Create: operation("mutation", `create_${name}(input: {${pairs(created)}})`, fields),
      Update: operation("mutation", `update_${name}(${pairs({ id })}, input: {${pairs(changed)}})`, fields),
      Delete: operation("mutation", `delete_${name}(${pairs({ id })})`),
      Subscribe: operation("subscription", `${name}_changes`, `action\n    data { ${fields} }`),
    },
  };
}
