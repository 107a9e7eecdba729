import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { test, type TestContext } from "node:test";
import { path, Plinth } from "../src/index.js";
import { cable } from "./support/cable.js";
import { admin, gate, newNotes, unique, URL } from "./support/server.js";

const plinth = await admin();

/** A server that is not Plinth. */
async function impostor(context: TestContext, answer: RequestListener): Promise<string> {
  const server = createServer(answer);
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test("a refusal has the server's status, code, details and request id", async () => {
  const notes = await newNotes(plinth);
  await assert.rejects(notes.create({ stars: "many" }), {
    name: "PlinthError",
    status: 400,
    code: "INVALID_VALUE",
    message: /stars/,
    requestId: /\w{8}/,
  });
  assert.deepEqual(await new Plinth(`${URL}/`).health(), { status: "ok" });
  assert.deepEqual(await plinth.ready(), { status: "ready" });
});

test("a timeout covers the body too, and the call's own comes before the client's", async (context) => {
  const url = await impostor(context, (_, response) => response.writeHead(200).write("{"));
  await assert.rejects(new Plinth(url, { timeoutMs: 30 }).health(), { code: "NO_ANSWER", message: /30 ms/ });
  await assert.rejects(new Plinth(url).health({ timeoutMs: 20 }), { code: "NO_ANSWER", message: /20 ms/ });
});

test("an abort rejects with its reason, and closes the connection", async (context) => {
  const [arrived, closed, controller] = [gate(), gate(), new AbortController()];
  const url = await impostor(context, (_, response) => {
    response.on("close", closed.open);
    arrived.open();
  });
  const call = new Plinth(url).collection("notes").getList(1, 1, { signal: controller.signal });
  await arrived.opened;
  controller.abort();

  await assert.rejects(call, { name: "AbortError" });
  await closed.opened;
  await assert.rejects(plinth.health({ signal: controller.signal }), { name: "AbortError" });
});

test("a server that is away, or is something else, is named as such", async (context) => {
  const way = await cable(context);
  way.cut();
  await assert.rejects(new Plinth(way.url).health(), { status: 0, code: "NETWORK", message: /127\.0\.0\.1/ });
  const url = await impostor(context, (_, response) => response.writeHead(502).end("<h1>Bad gateway</h1>"));
  await assert.rejects(new Plinth(url).health(), { status: 502, code: "UNEXPECTED_ANSWER" });
  assert.throws(() => new Plinth("localhost:1105"), /must be like/);
});

test("an id stays one segment of the path", async () => {
  const notes = await newNotes(plinth, { columns: [{ name: "id", type: "varchar", isPrimary: true }] });
  for (const id of ["a/b", "../..", "?x=1#y", "%2e", "a b+c,d", ".", "..", "...", "views", "日本"]) {
    await notes.create({ id });
    assert.equal((await notes.getOne(id)).id, id);
    await plinth.batch().delete(notes.name, id).send();
  }
  for (const id of ["", undefined, null]) {
    await assert.rejects(notes.delete(id as string), /cannot be an id/);
  }
});

test("a composite id names its own record, whatever commas its parts hold", async () => {
  const columns = ["a", "b"].map((name) => ({ name, type: "varchar" as const, isPrimary: true }));
  const pairs = await newNotes(plinth, { columns });
  const first = { a: "Doe, J", b: "x" };
  const second = { a: "Doe", b: " J,x" };
  for (const pair of [first, second]) await pairs.create(pair);

  assert.deepEqual(await pairs.getOne([second.a, second.b], { fields: "a,b" }), second);
  await assert.rejects(pairs.delete("Doe, J,x"), /ambiguous/);
  await pairs.delete([first.a, first.b]);

  assert.deepEqual(await pairs.getOne("Doe, J,x", { fields: "a,b" }), second);
});

test("any other route can be called", async () => {
  const name = unique("echo");
  const code = "ctx.log('heard', ctx.params.word); return {...ctx.params, ...ctx.query, ...ctx.body}";
  await plinth.routes.create({ method: "POST", path: `/${name}/:word`, code });

  const answer = await plinth.send("POST", path`/api/${name}/${"a/b"}`, {
    query: { q: 1, no: undefined },
    body: { b: 2 },
  });

  assert.deepEqual(answer, { word: "a/b", q: "1", b: 2 });
  assert.match(await (await plinth.download("/graphql-schema")).text(), /type Query/);
  await assert.rejects(plinth.send("GET", "api/me"), /begins with a slash/);
});
