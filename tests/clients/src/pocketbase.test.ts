import assert from "node:assert/strict";
import { test } from "node:test";
import PocketBase from "pocketbase";
import { adminToken, anonymous, define, url } from "./server.js";

interface Author {
  id: string;
  name: string;
}

interface Post {
  id: string;
  title: string;
  views: number;
  author: string;
  expand?: { author: Author };
}

await define("/api/collections", { name: "authors", fields: [{ name: "name", type: "text" }] });
await define("/api/collections", {
  name: "posts",
  fields: [
    { name: "title", type: "text", required: true },
    { name: "views", type: "number" },
    { name: "author", type: "relation", options: { toCollection: "authors", maxSelect: 1 } },
  ],
});

const client = new PocketBase(url);
client.authStore.save(adminToken);
client.beforeSend = (target, options) => ({
  url: target,
  options: { ...options, headers: { ...options.headers, ...anonymous } },
});
const posts = client.collection<Post>("posts");
const ada = await client.collection<Author>("authors").create({ name: "Ada" });
for (const views of [1, 2, 3, 4, 5]) {
  await posts.create({ title: `It's post ${String(views)}`, views, author: ada.id });
}

await test("lists a page", async () => {
  const { items, page, perPage, totalItems, totalPages } = await posts.getList(2, 2, { sort: "-views" });
  assert.deepEqual({ page, perPage, totalItems, totalPages }, { page: 2, perPage: 2, totalItems: 5, totalPages: 3 });
  assert.deepEqual(items.map((post) => post.views), [3, 2]);
});

await test("lists everything, page by page", async () => {
  const all = await posts.getFullList({ batch: 2, sort: "views" });
  assert.deepEqual(all.map((post) => post.views), [1, 2, 3, 4, 5]);
});

await test("filters with bound parameters", async () => {
  const filter = client.filter("title ~ {:title} && views >= {:views} && created <= {:now}", {
    title: "It's",
    views: 4,
    now: new Date(Date.now() + 60_000),
  });
  assert.equal((await posts.getFirstListItem(filter, { sort: "views" })).views, 4);
});

await test("expands a relation", async () => {
  const post = await posts.getFirstListItem("author.name = 'Ada'", { expand: "author" });
  assert.equal(post.author, ada.id);
  assert.equal(post.expand?.author.name, "Ada");
});

await test("creates, updates and deletes", async () => {
  const { id } = await posts.create({ title: "Draft", views: 0 });
  await posts.update(id, { title: "Final", "views+": 2 });
  const { title, views } = await posts.getOne(id);
  assert.deepEqual({ title, views }, { title: "Final", views: 2 });
  assert.equal(await posts.delete(id), true);
  await assert.rejects(posts.getOne(id), { status: 404 });
});

await test("reports a refusal with its message", async () => {
  await assert.rejects(posts.create({ views: 1 }), { status: 400, message: /title/ });
});
