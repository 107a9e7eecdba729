import assert from "node:assert/strict";
import { test } from "node:test";
import { type ConfirmChallenge, ConfirmRequiredError, filter } from "../src/index.js";
import { admin, eventually, newNotes, PASSWORD, unique } from "./support/server.js";

const plinth = await admin();

async function challengeOf(change: Promise<unknown>): Promise<ConfirmChallenge> {
  const error = await change.catch((refusal: unknown) => refusal);
  assert.ok(error instanceof ConfirmRequiredError, String(error));
  return error.challenge;
}

test("a change that loses data is planned, challenged and confirmed", async () => {
  const { tables } = plinth.settings;
  const notes = await newNotes(plinth, { views: [{ slug: "all", sort: "id" }] });
  await notes.create({ title: "kept", stars: 3 });
  const change = { columns: (await tables.get(notes.name)).columns.filter(({ name }) => name !== "stars") };

  const plan = await tables.planUpdate(notes.name, change);
  const confirm = await challengeOf(tables.update(notes.name, change));
  assert.deepEqual(
    [plan.requiresConfirmation, plan.steps, confirm.removedColumns, confirm.affectedRows],
    [true, confirm.steps, ["stars"], 1],
  );
  await tables.update(notes.name, change, { confirm });
  assert.equal("stars" in (await notes.getOne(1)), false);

  assert.deepEqual(
    (await tables.views(notes.name)).map(({ slug }) => slug),
    ["all"],
  );
  await tables.deleteView(notes.name, "all");
  await tables.delete(notes.name, { confirm: await challengeOf(tables.delete(notes.name)) });
  assert.equal(
    (await tables.list()).every(({ name }) => name !== notes.name),
    true,
  );
});

test("collections are migrated from one database to another", async () => {
  const { databases } = plinth.settings;
  const from = plinth.withDatabase((await databases.create({ name: unique("from") })).name);
  const to = plinth.withDatabase((await databases.create({ name: unique("to") })).name);
  await from.settings.collections.create({ name: "posts", fields: [{ name: "title", type: "text", required: true }] });
  await from.settings.collections.update("posts", { listRule: "" });

  assert.equal((await from.settings.migrations.generate()).hasChanges, true);
  const { version, yaml } = await from.settings.migrations.save({ name: "posts" });
  assert.equal(await (await from.settings.migrations.download(version)).text(), yaml);
  const { migrations } = to.settings;
  await migrations.import(await (await from.settings.migrations.export()).blob());
  assert.deepEqual((await migrations.status()).pending, [version]);
  assert.equal((await migrations.planApply(version)).requiresConfirmation, false);
  assert.equal((await migrations.apply(version)).status, "applied");
  assert.equal((await to.settings.collections.get("posts")).listRule, "");

  await migrations.rollback(version, { confirm: await challengeOf(migrations.rollback(version)) });
  await migrations.delete(version);
  assert.equal((await migrations.upload(yaml)).status, "pending");
  await databases.delete(to.database, { confirm: await challengeOf(databases.delete(to.database)) });
  assert.equal(
    (await databases.list()).every(({ name }) => name !== to.database),
    true,
  );
});

test("users and roles are managed, and that is audited", async () => {
  const role = await plinth.roles.create({ name: unique("editor") });
  const user = await plinth.users.create({ email: `${unique("eve")}@example.com`, password: PASSWORD, role: role.id });

  assert.deepEqual([user.role, user.isAdmin], [role.id, false]);
  const { items } = await plinth.audit.list({ filter: filter`action = ${"accounts.write"}`, perPage: 1 });
  assert.match(String(items[0]?.details?.path), /user_definition/);
});

test("a hook runs, and its log is read", async () => {
  const notes = await newNotes(plinth);
  const code = "ctx.log('starred'); ctx.record.stars = 5";
  await plinth.hooks.create({ name: notes.name, collection: notes.name, event: "beforeCreate", code });

  assert.equal((await notes.create({})).stars, 5);
  await eventually(async () => {
    assert.equal(
      (await plinth.scriptLogs.list({ filter: filter`script ~ ${notes.name}` })).items[0]?.message,
      "starred",
    );
  });
});

test("a script's secret is set, listed by its name alone, and deleted", async () => {
  await plinth.scriptSecrets.set("API_KEY", "hush");
  assert.deepEqual(await plinth.scriptSecrets.list(), [{ name: "API_KEY" }]);

  await plinth.scriptSecrets.delete("API_KEY");
  assert.deepEqual(await plinth.scriptSecrets.list(), []);
  await assert.rejects(plinth.scriptSecrets.delete("API_KEY"), { code: "NOT_FOUND" });
});

test("the nodes and the replicas are listed", async () => {
  assert.deepEqual(
    [(await plinth.replicas.status()).mode, await plinth.replicas.list({ withPublicUrl: true })],
    ["master", []],
  );
  assert.equal((await plinth.nodes.list())[0]?.services.includes("gateway"), true);
});

test("the secrets say that no previous one is needed", async () => {
  const { encryptionKey, jwtSecret } = await plinth.secrets.status();

  assert.deepEqual([encryptionKey.previousNeeded, jwtSecret.previousNeeded], [false, false]);
  assert.match(jwtSecret.current, /^[0-9a-f]{16}$/);
});
