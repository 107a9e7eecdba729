import assert from "node:assert/strict";
import { test } from "node:test";
import { type AnyRecord, filter, type SearchResults } from "../src/index.js";
import { admin, eventually, newNotes, type Note } from "./support/server.js";

test("vectors are stored and searched, with keywords too, and their index is shown", async () => {
  const plinth = await admin();
  const notes = await newNotes(plinth, { search: { fields: ["title"] } });
  const { name } = notes;
  await ["east", "north", "west"].reduce((batch, title) => batch.create(name, { title }), plinth.batch()).send();
  const titles = ({ results }: SearchResults<AnyRecord | Note>) => results.map(({ record }) => record.title);

  assert.deepEqual(await plinth.embeddings.upsert(name, 1, new Float32Array([1, 0])), {
    recordId: 1,
    dimensions: 2,
    status: "success",
  });
  await plinth.embeddings.upsertMany(name, [
    { recordId: 2, vector: [0, 1] },
    { recordId: 3, vector: [-1, 0] },
  ]);

  assert.deepEqual(titles(await plinth.embeddings.search(name, [1, 0.1], { threshold: 1 })), ["east", "north"]);
  assert.deepEqual(titles(await notes.search({ like: 1, filter: filter`title != ${"north"}` })), ["west"]);
  assert.deepEqual(
    (
      await plinth.embeddings.searchMany(
        name,
        [
          [0, 1],
          [-1, 0],
        ],
        { limit: 1 },
      )
    ).map(titles),
    [["north"], ["west"]],
  );
  assert.deepEqual((await notes.search({ query: "west", highlight: true })).results[0]?.highlights, {
    title: "<mark>west</mark>",
  });
  assert.equal((await plinth.search({ collections: [name], query: "east" })).results[0]?.collection, name);

  await notes.index.rebuild({ column: "embedding" });
  await eventually(async () => assert.equal((await notes.index.status()).state, "ready"));
  assert.deepEqual(
    (await notes.index.status()).indexes.map(({ column, size }) => [column, size]),
    [
      ["embedding", 3],
      [undefined, 3],
    ],
  );
  assert.equal((await notes.index.prewarm()).size, 3);
  assert.equal((await notes.index.recall({ limit: 2 })).recall, 1);
});
