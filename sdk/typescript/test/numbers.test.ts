import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { type AnyRecord, ExactNumber, filter, parseJson, stringifyJson } from "../src/index.js";
import { admin, eventually, newNotes } from "./support/server.js";

const COLUMNS = [
  { name: "id", type: "bigint", isPrimary: true },
  { name: "price", type: "decimal" },
  { name: "extra", type: "json" },
] as const;

test("JSON that doubles can hold reads and writes as JSON's own functions have it", () => {
  const digitsInText = fc.constantFrom('"12345678901234567890', "\\", '\\"1.00000000000000000001', "1e999");
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.jsonValue(), digitsInText)), (value) => {
      const text = JSON.stringify(value);
      assert.equal(stringifyJson(value), text);
      assert.equal(stringifyJson(parseJson(text)), text);
    }),
    { seed: 5, numRuns: 300 },
  );
  assert.deepEqual(parseJson("[1.2345678901234568E10, 2.50000000000000000000]"), [12345678901.234568, 2.5]);
});

test("any number keeps its digits", () => {
  fc.assert(
    fc.property(fc.bigInt(), fc.stringMatching(/^(\.\d{0,30}[1-9])?$/), (whole, fraction) => {
      const text = `${String(whole)}${fraction}`;
      fc.pre(Math.abs(Number(text)) > 0.001);
      assert.equal(stringifyJson(parseJson(`{"n":[${text}]}`)), `{"n":[${text}]}`);
    }),
    { seed: 6, numRuns: 300 },
  );
});

test("big numbers are exact in records, ids, filters and events, and small ones are plain", async (context) => {
  const plinth = await admin();
  context.after(() => plinth.close());
  const prices = plinth.collection((await newNotes(plinth, { columns: [...COLUMNS] })).name);
  const heard: AnyRecord[] = [];
  await prices.subscribe(({ record }) => heard.push(record));
  const [id, price] = [new ExactNumber("9007199254740993"), new ExactNumber("123456789123456.12345")];

  const created = await prices.create({ id: 9007199254740993n, price, extra: { id, small: 1.5 } });

  assert.deepEqual([created.id, created.price, created.extra], [id, price, { id, small: 1.5 }]);
  assert.deepEqual((await prices.update(id, created)).extra, created.extra);
  assert.deepEqual((await prices.getFirst(filter`price = ${price}`)).id, id);
  assert.equal((await prices.create({ id: 7, price: 9.99 })).price, 9.99);
  await eventually(() => assert.deepEqual(heard[0], created));
});

test("with bigNumbers set to string, bigint and decimal columns are always text", async (context) => {
  const plinth = await admin({ bigNumbers: "string" });
  context.after(() => plinth.close());
  const prices = plinth.collection((await newNotes(plinth, { columns: [...COLUMNS] })).name);
  const heard: unknown[] = [];
  await prices.subscribe(({ record }) => heard.push(record.price));

  assert.equal((await prices.create({ id: 7, price: "9.90" })).id, "7");
  await eventually(() => assert.deepEqual(heard, ["9.90"]));
});

test("what JSON would turn into null is refused", () => {
  assert.throws(() => stringifyJson({ stars: NaN }), /"stars" is NaN/);
  assert.throws(() => stringifyJson({ due: new Date("soon") }), /"due" is Invalid Date/);
  assert.throws(() => new ExactNumber("1, 2"), /not a number/);
});
