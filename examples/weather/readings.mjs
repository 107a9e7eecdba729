/** The user's file as a series in time. Plinth's import reads it, whatever its encoding, delimiter and spellings. */

const NUMERIC = ["int", "bigint", "decimal", "float"];
const TEMPERATURE = /^(t(?![\p{L}\d])|(air.?)?temp)/iu;

/** Gives the headers of the series, the target first, and a map from each time to their values, null where missing. */
export async function readSeries(send, file, options) {
  const hints = { dateOrder: options["date-order"], decimal: options.decimal, encoding: options.encoding };
  const query = new URLSearchParams(Object.entries({ create: "true", ...hints }).filter(([, value]) => value));
  const { warnings } = await send("POST", `/api/collections/readings/import?${query}`, file);
  warnings.forEach((warning) => console.error(`Note: ${warning}`));

  const { time, series } = chooseColumns((await send("GET", "/api/table_definition/readings")).data[0], options);
  const fields = encodeURIComponent([time, ...series].map(({ name }) => `\`${name}\``).join(","));
  const rows = await send("GET", `/api/collections/readings/export?format=json&fields=${fields}`);

  const missing = Number(options.missing);
  const values = new Map();
  for (const row of rows.filter((row) => row[time.name] !== null)) {
    const at = Date.parse(row[time.name]);
    const read = series.map(({ name }) => (row[name] === missing ? null : row[name]));
    if (values.has(at) && String(values.get(at)) !== String(read)) {
      console.error(`Note: the readings for ${row[time.name]} disagree, and are left out.`);
      read.fill(null);
    }
    values.set(at, read);
  }
  return { headers: series.map(({ header }) => header), values };
}

function chooseColumns(table, options) {
  const columns = table.columns
    .filter(({ name, isGenerated }) => !isGenerated && name !== "createdAt" && name !== "updatedAt")
    .map((column) => ({ ...column, header: (column.description ?? column.name).trim() }));
  const times = columns.filter(({ type }) => type === "datetime");
  const numbers = columns.filter(({ type }) => NUMERIC.includes(type));
  const target = options.target ?? columns.find(({ header }) => TEMPERATURE.test(header))?.header;
  return {
    time: choose(times, options.time ?? times[0]?.header, "--time", "dates with times"),
    series: [
      choose(numbers, target, "--target", "numbers"),
      ...options.with.map((wanted) => choose(numbers, wanted, "--with", "numbers")),
    ],
  };
}

function choose(columns, wanted, option, kind) {
  const chosen = columns.find(({ name, header }) => wanted === header || wanted === name);
  if (chosen) return chosen;
  const problem = wanted === undefined ? `${option} is needed` : `"${wanted}" is no column of ${kind} (${option})`;
  const choices = columns.map(({ header }) => `"${header}"`).join(", ") || "none";
  throw new Error(`${problem}. The columns of ${kind} in the file: ${choices}.`);
}
