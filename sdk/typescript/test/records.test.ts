import assert from "node:assert/strict";
import { test } from "node:test";
import { filter, type ImportProgress, Plinth } from "../src/index.js";
import { admin, newNotes, unique, URL } from "./support/server.js";

const plinth = await admin();

test("records are created, read, listed, changed and deleted", async () => {
  const notes = await newNotes(plinth, { views: [{ slug: "best", filter: "stars > 3", sort: "-stars" }] });
  for (const stars of [1, 4, 5]) {
    await notes.create({ title: `note ${stars}`, stars });
  }

  assert.equal((await notes.update(1, { "stars+": 1 })).stars, 2);
  assert.deepEqual(await notes.getOne(1, { fields: ["id", "title"] }), { id: 1, title: "note 1" });
  const page = await notes.getList(2, 2, { sort: "-stars" });
  assert.deepEqual([page.totalItems, page.totalPages, page.items.map(({ id }) => id)], [3, 2, [1]]);
  assert.deepEqual(
    (await notes.getView("best")).items.map(({ stars }) => stars),
    [5, 4],
  );
  assert.deepEqual(await notes.aggregate({ aggregate: ["sum(stars)"], filter: { id: { _gt: 1 } } }), [
    { "sum(stars)": 9 },
  ]);
  const walked = [];
  for await (const { stars } of notes.iterate({ sort: "-stars", perPage: 2 })) {
    walked.push(stars);
  }
  assert.deepEqual(walked, [5, 4, 2]);

  await notes.delete(1);
  await assert.rejects(notes.getOne(1), { status: 404 });
  await assert.rejects(notes.getFirst(filter`stars = ${2}`), { code: "NOT_FOUND" });
});

test("relations are expanded, narrowed and walked", async () => {
  const name = unique("tree");
  const relations = [
    { propertyName: "parent", type: "many-to-one" as const, targetTable: name, inversePropertyName: "children" },
  ];
  const notes = await newNotes(plinth, { name, relations });
  await notes.create({ title: "root", children: [{ title: "it's" }, { title: "other" }] });
  const deep = { children: { filter: filter`title = ${"it's"}`, fields: "title" } };

  assert.deepEqual((await plinth.collection(name).getOne(1, { deep })).expand, { children: [{ title: "it's" }] });
  assert.deepEqual(await notes.ancestors(2, { fields: "title" }), [{ depth: 1, record: { title: "root" } }]);
});

test("a stale tag refuses a write, and a repeated key writes nothing", async () => {
  const notes = await newNotes(plinth);
  await notes.create({ stars: 1 }, { idempotencyKey: "once" });
  await notes.create({ stars: 1 }, { idempotencyKey: "once" });
  const { etag } = await notes.getTagged(1);
  await notes.update(1, { stars: 2 }, { ifMatch: etag });

  await assert.rejects(plinth.batch().delete(notes.name, 1, { ifMatch: etag }).send(), { code: "PRECONDITION_FAILED" });
  assert.deepEqual(await notes.getFullList({ fields: "stars" }), [{ stars: 2 }]);
});

test("a batch is kept whole or not at all", async () => {
  const { name } = await newNotes(plinth);
  const results = await plinth.batch().create(name, {}).upsert(name, { id: 1, stars: 3 }, { fields: "stars" }).send();
  assert.deepEqual(results[1], { status: 200, body: { stars: 3 } });

  await assert.rejects(plinth.batch().delete(name, 1).update(name, 9, { stars: 1 }).send(), { details: { index: 1 } });
  assert.equal((await plinth.collection(name).getList()).totalItems, 1);
});

test("a file is imported from a stream, and exported with progress", async () => {
  const table = plinth.collection(unique("towns"));
  const csv = new Blob(["name;people\nGenève;200000\nBern;130000\n"]).stream();
  assert.equal((await table.import(csv, { create: true, delimiter: ";" })).imported, 2);
  await assert.rejects(table.import("name,people\nChur,few\n"), { status: 400, message: /Line 2/ });

  let bytes = 0;
  const exported = await table.export({ fields: "name", sort: "name", onProgress: (count) => (bytes = count) });
  const text = await exported.text();
  assert.deepEqual([text.trim().split(/\s+/), bytes], [["name", "Bern", "Genève"], Buffer.byteLength(text)]);
});

test("an import that lasts reports its progress, and may still be refused", async () => {
  const notes = await newNotes(plinth);
  const code =
    "for (const until = Date.now() + 1200; Date.now() < until; ); if (ctx.record.stars < 0) ctx.fail(422, 'No.')";
  await plinth.hooks.create({
    name: notes.name,
    collection: notes.name,
    event: "beforeCreate",
    code,
    timeoutMs: 60_000,
  });
  const reports: ImportProgress[] = [];

  await assert.rejects(notes.import("stars\n-1\n", { onProgress: (report) => reports.push(report) }), { status: 422 });

  assert.match(reports.at(-1)?.phase ?? "", /reading|writing/);
});

test("a file is uploaded, listed, signed, published and deleted", async () => {
  const folder = await plinth.files.folders.create({ name: unique("folder") });
  const name = 'über "50%22".txt';
  const file = await plinth.files.upload(new File(["hello"], name, { type: "text/plain" }), { folder: folder.id });
  assert.deepEqual([file.filename, file.mimetype, file.filesize, file.folder], [name, "text/plain", 5, folder.id]);
  assert.equal((await plinth.files.records.getFirst(filter`folder = ${folder.id}`)).id, file.id);
  assert.equal(await (await plinth.files.download(file.id)).text(), "hello");
  await assert.rejects(new Plinth(URL).files.download(file.id), { status: 404 });

  const signed = await fetch((await plinth.files.sign(file.id, { expiresIn: 600, download: true })).url);
  assert.deepEqual(
    [await signed.text(), signed.headers.get("content-disposition")?.split(";")[0]],
    ["hello", "attachment"],
  );
  await plinth.files.update(file.id, { isPublic: true });
  assert.equal(await (await fetch(plinth.files.url(file.id))).text(), "hello");
  await plinth.files.delete(file.id);
  await assert.rejects(plinth.files.get(file.id), { status: 404 });
});
