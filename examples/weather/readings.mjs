/** The user's file as a series in time. Plinth's import reads it, whatever its encoding, delimiter and spellings. */

import { timeReader } from "./times.mjs";

const NUMERIC = ["int", "bigint", "decimal", "float"];
const TEMPERATURE = /^t(?![\p{L}\d])|(^|air|[^\p{L}])temp/iu;

/** Gives the headers of the series, the target first, and a map from each time to their values, null where missing. */
export async function readSeries(send, file, options) {
  const columns = await load(send, file, options);
  const series = chooseSeries(columns, options);
  const rows = await send("GET", "/api/collections/readings/export?format=json");
  const timeOf = timeReader(columns, rows, options.time);

  const missing = Number(options.missing);
  const values = new Map();
  for (const row of rows.filter((row) => Number.isFinite(timeOf(row)))) {
    const at = timeOf(row);
    const read = series.map(({ name }) => (row[name] === missing ? null : row[name]));
    if (values.has(at) && String(values.get(at)) !== String(read)) {
      console.error(`Note: the readings for ${new Date(at).toISOString()} disagree, and are left out.`);
      read.fill(null);
    }
    values.set(at, read);
  }
  return { headers: series.map(({ header }) => header), values };
}

/** Imports the file, and gives its columns. */
async function load(send, file, options) {
  const { "date-order": dateOrder, "header-row": headerRow, decimal, encoding } = options;
  const hints = Object.entries({ create: "true", dateOrder, headerRow, decimal, encoding });
  const query = new URLSearchParams(hints.filter(([, value]) => value));
  const { imported, warnings } = await send("POST", `/api/collections/readings/import?${query}`, file);
  warnings.forEach((warning) => console.error(`Note: ${warning}`));
  if (imported === 0) throw new Error("The file has no readings.");

  return (await send("GET", "/api/table_definition/readings")).data[0].columns
    .filter(({ name, isGenerated }) => !isGenerated && name !== "createdAt" && name !== "updatedAt")
    .map((column) => ({ ...column, header: (column.description ?? column.name).trim() }));
}

function chooseSeries(columns, options) {
  const numbers = columns.filter(({ type }) => NUMERIC.includes(type));
  const target = options.target ?? columns.find(({ header }) => TEMPERATURE.test(header))?.header;
  return [choose(numbers, target, "--target"), ...options.with.map((wanted) => choose(numbers, wanted, "--with"))];
}

function choose(numbers, wanted, option) {
  const chosen = numbers.find(({ name, header }) => wanted === header || wanted === name);
  if (chosen) return chosen;
  const problem = wanted === undefined ? `${option} is needed` : `"${wanted}" is no column of numbers (${option})`;
  const choices = numbers.map(({ header }) => `"${header}"`).join(", ") || "none";
  throw new Error(`${problem}. The columns of numbers in the file: ${choices}.`);
}
