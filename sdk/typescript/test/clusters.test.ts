import assert from "node:assert/strict";
import { test } from "node:test";
import { filter, hasCode } from "../src/index.js";
import { admin, eventually, newNotes, type Note } from "./support/server.js";

async function placedNotes() {
  const notes = await newNotes(await admin(), {
    columns: [
      { name: "title", type: "text" },
      { name: "stars", type: "int" },
      { name: "at", type: "vector", options: { metric: "l2" } },
    ],
  });
  const places = { "tabby cat": [0, 1], "black cat": [0, 3], "old cat": [0, 8], rocket: [90, 0] };
  await notes.import(JSON.stringify(Object.entries(places).map(([title, at]) => ({ title, at }))));
  return notes;
}

test("records are clustered, and a saved clustering assigns them", async () => {
  const notes = await placedNotes();
  const { clusters } = notes;

  const once = await clusters.run({ k: 1, filter: filter`title ~ ${"cat"}`, tags: { from: ["title"], count: 1 } });
  assert.deepEqual(once.clusters, [{ cluster: 0, size: 3, tags: ["cat"], examples: [2, 1, 3], centre: [0, 4] }]);

  await clusters.save("my topics?", { algorithm: "minibatch", k: 2, writeTo: "stars" });
  await eventually(async () => assert.equal((await clusters.get("my topics?")).state, "ready"));
  assert.equal((await notes.getOne(4)).stars, 1);
  assert.deepEqual((await clusters.members("my topics?", { recordId: 4 })).items, [
    { recordId: 4, cluster: 1, distance: 0 },
  ]);
  assert.deepEqual(await clusters.assign("my topics?", [new Float32Array([90, 2])]), [{ cluster: 1, distance: 2 }]);
  assert.equal((await clusters.list())[0]?.writeTo, "stars");

  await clusters.delete("my topics?");
  await assert.rejects(clusters.get("my topics?"), (error) => hasCode(error, "NOT_FOUND"));
});

test("records are measured, paired and rescored", async () => {
  const notes = await placedNotes();

  assert.deepEqual((await notes.distances({ ids: [1, 2], to: { vectors: [[0, 0]] } })).distances, [[1], [3]]);

  const { pairs, unmatched } = await notes.join<Note>({
    ids: [1, 4],
    with: { filter: filter`id IN ${[2, 3]}`, fields: ["title"] },
    threshold: 10,
  });
  assert.deepEqual(
    pairs.map(({ left, right, distance }) => [left.title, right.title, distance]),
    [["tabby cat", "black cat", 2]],
  );
  assert.deepEqual(unmatched, { left: [4], right: [3] });

  const { results } = await notes.search({ vector: [0, 0], maxSim: { column: "at", vectors: [[1, 0]] } });
  assert.equal(results[0]?.record.title, "rocket");
});
