import { stringifyJson } from "plinth-sdk";
import type { Calls, Example } from "./example";

/** One word to a POSIX shell, whatever it holds. */
function quoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export function curlCalls({ url, database, table, id, query, created, changed }: Example): Calls {
  const records = `${url}/api/collections/${encodeURIComponent(table)}/records`;
  const headers = ['-H "Authorization: Bearer $TOKEN"', ...(database ? [`-H ${quoted(`x-dbname: ${database}`)}`] : [])];
  const call = (start: string, address: string, ...rest: string[]) =>
    [`${start} ${quoted(address)}`, ...headers, ...rest].join(" \\\n  ");
  const body = (values: object) => ["-H 'Content-Type: application/json'", `-d ${quoted(stringifyJson(values))}`];
  const parameters = Object.entries(query).map(([name, value]) => `--data-urlencode ${quoted(`${name}=${value}`)}`);
  return {
    setup: "# Make a token under Accounts, API tokens.\nTOKEN=plinth1_…",
    calls: {
      List: call("curl -G", records, "-d perPage=30", ...parameters),
      View: call("curl", `${records}/${id}`),
      Create: call("curl", records, ...body(created)),
      Update: call("curl -X PATCH", `${records}/${id}`, ...body(changed)),
      Delete: call("curl -X DELETE", `${records}/${id}`),
    },
  };
}
