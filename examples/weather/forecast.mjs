#!/usr/bin/env node
/** Forecasts the next hour from the moments in the past that were most like now. See README.md. */

import { readFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { DAY, HOUR, mean, median, momentsOf, scaled } from "./moments.mjs";
import { inScratchDatabase } from "./plinth.mjs";
import { readSeries } from "./readings.mjs";

const OPTIONS = {
  target: { type: "string" },
  with: { type: "string", multiple: true, default: [] },
  time: { type: "string" },
  missing: { type: "string", default: "-9999" },
  neighbours: { type: "string", default: "25" },
  tests: { type: "string", default: "1000" },
  list: { type: "boolean" },
  "header-row": { type: "string" },
  "date-order": { type: "string" },
  decimal: { type: "string" },
  encoding: { type: "string" },
};
const TESTED_SHARE = 0.2;
const SEARCHES_AT_ONCE = 200;

async function main() {
  const { values: options, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (positionals.length !== 1) {
    throw new Error(`Usage: forecast.mjs FILE, with any of --${Object.keys(OPTIONS).join(", --")}`);
  }
  const neighbours = count(options, "neighbours");
  const mostTests = count(options, "tests");
  if (Number.isNaN(Number(options.missing))) throw new Error("--missing must be a number.");
  const file = await readFile(positionals[0]);

  await inScratchDatabase(async (send) => {
    const { headers, values } = await readSeries(send, file, options);
    const { known, tested, latest } = split(momentsOf(values), neighbours, mostTests);
    await store(send, known);
    const results = [];
    for (const batch of batchesOf(tested)) {
      results.push(...(await forecast(send, batch, neighbours)));
    }
    const [next] = await forecast(send, [latest], neighbours);
    report(headers[0], results, next, options.list);
  });
}

/** The last fifth of the moments whose outcome is known is tested, at even intervals. */
function split(moments, neighbours, mostTests) {
  const hasOutcome = ({ change }) => Number.isFinite(change);
  const usable = moments.filter(hasOutcome);
  const start = usable[Math.floor(usable.length * (1 - TESTED_SHARE))]?.time;
  const past = usable.filter(({ time }) => time + HOUR <= start);
  if (past.length < neighbours) {
    throw new Error(`Only ${past.length} moments can be learned from, which is too few for ${neighbours} neighbours.`);
  }
  const all = scaled(moments, past);
  const known = all.filter(hasOutcome);
  const late = known.filter(({ time }) => time >= start);
  const stride = Math.ceil(late.length / mostTests);
  return { known, tested: late.filter((_, index) => index % stride === 0), latest: all.at(-1) };
}

async function store(send, moments) {
  const shape = { dimensions: moments[0].vector.length, metric: "l2", index: "exact" };
  await send("POST", "/api/table_definition", {
    name: "moments",
    columns: [
      { name: "vector", type: "vector", options: shape },
      { name: "change", type: "float" },
      { name: "knownAt", type: "datetime" },
    ],
  });
  const records = moments.map(({ vector, change, time }) => ({ vector, change, knownAt: new Date(time + HOUR) }));
  await send("POST", "/api/collections/moments/import", records);
}

/** Up to a day's moments share a request, and so a filter. */
function batchesOf(moments) {
  const batches = [];
  for (const moment of moments) {
    const last = batches.at(-1);
    if (last && last.length < SEARCHES_AT_ONCE && moment.time - last[0].time < DAY) last.push(moment);
    else batches.push([moment]);
  }
  return batches;
}

/** The filter keeps the future out: a neighbour's own next hour must be over by the first of these moments. */
async function forecast(send, moments, neighbours) {
  const { batches } = await send("POST", "/api/collections/moments/search", {
    vectors: moments.map(({ vector }) => vector),
    filter: { knownAt: { _lte: new Date(moments[0].time) } },
    limit: neighbours,
    fields: "change",
  });
  return moments.map((moment, index) => ({
    ...moment,
    expected: median(batches[index].results.map(({ record }) => record.change)),
  }));
}

function report(target, results, next, listed) {
  const clock = (time) => new Date(time).toISOString().slice(0, 16).replace("T", " ");
  const outlook = ({ time, value, expected }) =>
    `${clock(time + HOUR)}: ${(value + expected).toFixed(2)}, from ${value.toFixed(2)} an hour before`;
  const error = (miss) => mean(results.map((result) => Math.abs(miss(result)))).toFixed(3);
  if (listed) results.forEach((result) => console.log(outlook(result)));
  console.log(`${target}, ${results.length} forecasts made from ${clock(results[0].time)} to ${clock(results.at(-1).time)}`);
  console.log(`Mean error of nearest neighbours: ${error(({ change, expected }) => change - expected)}`);
  console.log(`Mean error of no change:          ${error(({ change }) => change)}`);
  console.log(`Forecast for ${outlook(next)}`);
}

function count(options, name) {
  if (!/^[1-9]\d*$/.test(options[name])) throw new Error(`--${name} must be a whole number from 1.`);
  return Number(options[name]);
}

await main().catch((failure) => {
  console.error(failure.message);
  process.exitCode = 1;
});
