import { stringifyJson } from "plinth-sdk";
import type { Calls, Example } from "./example";

const literal = (value: unknown) => stringifyJson(value, 2).replace(/^( +)"([A-Za-z]\w*)":/gm, "$1$2:");

export function sdkCalls({ url, database, table, id, query, created, changed }: Example): Calls {
  const records = `plinth.collection(${literal(table)})`;
  const options = Object.keys(query).length > 0 ? `, ${literal(query)}` : "";
  return {
    setup: [
      'import { Plinth } from "plinth-sdk";',
      "",
      `const plinth = new Plinth(${literal(url)}${database ? `, { database: ${literal(database)} }` : ""});`,
      "await plinth.auth.login(email, password);",
    ].join("\n"),
    calls: {
      List: `const page = await ${records}.getList(1, 30${options});`,
      View: `const record = await ${records}.getOne(${literal(id)});`,
      Create: `const created = await ${records}.create(${literal(created)});`,
      Update: `await ${records}.update(${literal(id)}, ${literal(changed)});`,
      Delete: `await ${records}.delete(${literal(id)});`,
      Subscribe: `await ${records}.subscribe(({ action, record }) => {\n  console.log(action, record);\n});`,
    },
  };
}
