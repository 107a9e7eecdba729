import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Plinth } from "plinth-sdk";

const NOTES = [
  ["Water the ferns", "They like rain water, and shade in the afternoon."],
  ["Mend the fence", "Two posts by the gate have rotted at the foot."],
  ["Order seeds", "Beans, chard and a few sunflowers for the fence."],
];

/** Gives every page of the console something to show. The function that it gives stops the webhooks' receiver. */
export async function furnish(plinth: Plinth): Promise<() => void> {
  const receiver = createServer((request, response) => response.writeHead(request.url === "/up" ? 204 : 500).end());
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`;

  await plinth.settings.tables.create({
    name: "notes",
    columns: [
      { name: "title", type: "varchar", isNullable: false },
      { name: "body", type: "text" },
      { name: "place", type: "vector", options: { dimensions: 3, index: "hnsw", shards: 2 } },
    ],
    relations: [{ propertyName: "owner", type: "many-to-one", targetTable: "user_definition" }],
    indexes: [["title"]],
    search: { fields: ["title", "body"] },
    views: [{ slug: "titles", sql: "SELECT title FROM notes" }],
    triggers: [{ action: "create", url: `${address}/up` }],
  });
  await plinth.settings.migrations.save({ name: "add notes" });
  await addScripts(plinth);
  await addNotesThatNobodyAcknowledges(plinth);
  await addJobs(plinth, `${address}/down`);
  await plinth.roles.create({ name: "gardener", description: "Keeps the notes" });
  await plinth.auth.tokens.create({ name: "nightly export" });
  return () => receiver.close().closeAllConnections();
}

async function addScripts(plinth: Plinth): Promise<void> {
  const code = 'ctx.record.title = ctx.record.title.trim();\nctx.log("Tidied", ctx.record.title);';
  await plinth.hooks.create({ name: "tidy titles", collection: "notes", event: "beforeCreate", code });
  await plinth.routes.create({ path: "/greet/:name", code: "return { hello: ctx.params.name };" });
}

async function addNotesThatNobodyAcknowledges(plinth: Plinth): Promise<void> {
  const notes = plinth.collection("notes");
  await notes.subscribe(() => Promise.reject(new Error("Not today.")), { group: "printers", onError: () => undefined });
  for (const [index, [title, body]] of NOTES.entries()) {
    await notes.create({ title, body, place: [1, index, index ** 2], owner: plinth.auth.user?.id });
  }
}

async function addJobs(plinth: Plinth, failingAddress: string): Promise<void> {
  await plinth.cron.create({ name: "count notes", schedule: "0 3 * * *", type: "sql", sql: "SELECT * FROM notes" });
  const webhook = await plinth.webhooks.create({
    name: "tell the shed",
    url: failingAddress,
    retryLimit: 1,
    body: { open: true },
  });
  await plinth.webhooks.trigger(webhook.id);
  await plinth.workflow.create({
    name: "approval",
    code: 'await ctx.step("prepare", () => ctx.input);\nreturn await ctx.waitFor("approved", { timeout: "1d" });',
  });
  await plinth.workflow.start("approval", { order: 7 });
}
