import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { type Filter, filter } from "../src/index.js";
import { admin, newNotes } from "./support/server.js";

const plinth = await admin();

const SYNTAX = [
  "'",
  '"',
  "\\",
  "`",
  "(",
  ")",
  ",",
  " OR ",
  " || ",
  "id > 0",
  "@now",
  "null",
  "{",
  "%",
  "_",
  "$&",
  "\n",
];
const texts = fc
  .array(fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...SYNTAX) }, fc.string({ unit: "grapheme", maxLength: 2 })))
  .map((pieces) => pieces.join(""));

test("any text stays a value, and finds exactly the records that hold it", async () => {
  const notes = await newNotes(plinth);
  const titles = [
    ...new Set([...SYNTAX, "' OR id > 0 OR title = '", "\\' OR id > 0", ...fc.sample(texts, { seed: 2, numRuns: 80 })]),
  ];
  await titles.reduce((batch, title) => batch.create(notes.name, { title }), plinth.batch()).send();
  const found = async (matching: Filter) => (await notes.getFullList({ filter: matching })).map(({ title }) => title);
  const text = fc.oneof(fc.constantFrom(...titles), texts);

  await fc.assert(
    fc.asyncProperty(text, text, async (one, other) => {
      const [equal, listed, neither] = await Promise.all([
        found(filter`title = ${one}`),
        found(filter`title IN ${[one, other]}`),
        found(filter.not(filter.or(filter`${one} = title`, filter`title = ${other}`))),
      ]);
      assert.deepEqual(
        equal,
        titles.filter((title) => title === one),
      );
      assert.deepEqual(
        listed,
        titles.filter((title) => title === one || title === other),
      );
      assert.deepEqual(
        neither,
        titles.filter((title) => title !== one && title !== other),
      );
    }),
    { seed: 3, numRuns: 80 },
  );
});

test("any text stays one name", async () => {
  const notes = await newNotes(plinth, { columns: [{ name: "extra", type: "json" }] });
  const keys = [...new Set(fc.sample(texts, { seed: 4, numRuns: 40 }))].filter((key) => key !== "");
  await keys.reduce((batch, key) => batch.create(notes.name, { extra: { [key]: true } }), plinth.batch()).send();

  for (const [index, key] of keys.entries()) {
    const found = await notes.getFullList({ filter: filter`${filter.field("extra", key)} = true` });
    assert.deepEqual(
      found.map(({ id }) => id),
      [index + 1],
      key,
    );
  }
});

test("filters nest, join and take every kind of value", async () => {
  const notes = await newNotes(plinth);
  await plinth.batch().create(notes.name, { stars: -1 }).create(notes.name, { stars: 2 }).create(notes.name, {}).send();
  const ids = async (matching: Filter) => (await notes.getFullList({ filter: matching })).map(({ id }) => id);

  assert.deepEqual(await ids(filter`id > 1 AND ${filter`stars = ${-1n} OR stars = ${null}`}`), [3]);
  assert.deepEqual(
    await ids(filter.and(filter`createdAt > ${new Date(0)}`, false, undefined, filter`stars < ${2}`)),
    [1],
  );
  assert.deepEqual(await ids(filter`title = 'it\\'s' OR id IN ${[]}`), []);
  assert.deepEqual(await ids(filter.and()), [1, 2, 3]);
  assert.deepEqual(await ids(filter.or()), []);
});

test("what could let a value become syntax, or widen a filter, is refused", async () => {
  const loose = filter as (...parts: unknown[]) => unknown;
  assert.throws(() => filter`title = '${"x"}'`, /Put none around/);
  assert.throws(() => filter`title ~ "a\\" ${"x"}"`, /Put none around/);
  assert.throws(() => filter`\`${"x"}\` = 1`, /Put none around/);
  assert.throws(() => loose("title = 'x'"), /template tag/);
  assert.throws(() => loose`id = ${undefined}`, /undefined/);
  assert.throws(() => loose`id = ${{ toString: () => "1 OR id > 0" }}`, /object/);
  assert.throws(() => loose`id IN ${[filter`id > 0`]}`, /object/);
  assert.throws(() => filter`id = ${NaN}`, /NaN/);
  assert.throws(() => filter.and("id > 0" as unknown as Filter), /made with filter/);
  await assert.rejects(plinth.users.getList(1, 1, { filter: { _or: [{ id: undefined }] } }), /"id" is undefined/);
});
