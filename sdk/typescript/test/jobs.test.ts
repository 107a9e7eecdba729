import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import type { Task } from "../src/index.js";
import { cable } from "./support/cable.js";
import { admin, eventually, gate, newUser, unique } from "./support/server.js";

const plinth = await admin();

/** Starts a run of one task, whose queue has the workflow's name. */
async function startTask(options: object = {}) {
  const name = unique("job");
  await plinth.workflow.create({ name, code: `return ctx.task("${name}", ctx.input, ${JSON.stringify(options)})` });
  return plinth.workflow.start(name, { n: 20 });
}

function ended(id: string) {
  return eventually(async () => {
    const run = await plinth.workflow.getRun(id);
    assert.notEqual(run.finishedAt, null);
    return run;
  });
}

test("a cron job is saved, run and deleted", async () => {
  const { name } = await plinth.cron.create({
    name: unique("job"),
    schedule: "@yearly",
    type: "script",
    code: "return 7",
  });
  assert.equal((await plinth.cron.update(name, { active: false })).nextRunAt, undefined);
  await plinth.cron.run(name);

  await eventually(async () => assert.equal((await plinth.cron.runs(name, { status: "success" })).items[0]?.result, 7));
  await plinth.cron.delete(name);
  assert.equal(
    (await plinth.cron.list()).every((job) => job.name !== name),
    true,
  );
});

test("a webhook's failed delivery is found and replayed", async (context) => {
  const statuses = [500, 204];
  const receiver = createServer((_, response) => response.writeHead(statuses.shift() ?? 204).end());
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  context.after(() => receiver.close().closeAllConnections());
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`;
  const { id: webhook } = await plinth.webhooks.create({ name: "ping", url, retryLimit: 1 });
  const status = async () => (await plinth.webhookLogs.list({ webhook })).items.map((entry) => entry.responseStatus);

  const delivery = await plinth.webhooks.trigger(webhook, { hello: 1 });
  await eventually(async () => assert.deepEqual(await status(), [500]));
  assert.equal((await plinth.webhookLogs.replay(delivery.id)).id, delivery.id);
  await eventually(async () => assert.deepEqual(await status(), [204]));
});

test("a run is signalled and listed", async () => {
  const { name } = await plinth.workflow.create({ name: unique("wait"), code: "return ctx.waitFor('go')" });
  const { id } = await plinth.workflow.start(name);

  assert.equal((await plinth.workflow.signal(id, "go", "gone")).id, id);
  assert.equal((await ended(id)).result, "gone");
  assert.equal((await plinth.workflow.runs({ workflow: name, status: "success" })).totalItems, 1);
});

test("a worker's failures are retried, and its heartbeats keep a lease that the task outlasts", async (context) => {
  context.after(() => plinth.close());
  const run = await startTask({ retries: 9, retryDelay: 1, leaseMs: 1_500 });
  const attempts = [() => Promise.reject(new Error("Not yet.")), () => "x".repeat(300_000)];
  const slowly = ({ input }: Task) => pause(1_700, (input as { n: number }).n + 1);

  await plinth.workflow.work({ [run.workflow]: (task) => (attempts.shift() ?? slowly)(task) });

  assert.equal((await ended(run.id)).result, 21);
});

test("a result that is made while the connection is down is stored after it, before the worker closes", async (context) => {
  const [way, begun, finish] = [await cable(context), gate(), gate()];
  const remote = await admin({}, way.url);
  const run = await startTask({ retries: 0, leaseMs: 60_000 });
  await remote.workflow.work({
    [run.workflow]: async () => {
      begun.open();
      await finish.opened;
      return "done";
    },
  });
  await begun.opened;
  way.cut();
  finish.open();
  const closed = remote.close();
  way.mend();
  await closed;

  assert.equal((await plinth.workflow.getRun(run.id)).steps[0]?.result, "done");
});

test("a task learns that its run was cancelled", async (context) => {
  context.after(() => plinth.close());
  const run = await startTask({ leaseMs: 1_000 });
  const aborted = gate();
  await plinth.workflow.work({
    [run.workflow]: async ({ signal }) => {
      signal.addEventListener("abort", aborted.open);
      await plinth.workflow.cancel(run.id);
      await aborted.opened;
    },
  });

  await aborted.opened;
  assert.equal((await ended(run.id)).status, "cancelled");
});

test("only an admin may work", async () => {
  await assert.rejects((await newUser()).workflow.work({ queue: () => null }), { code: "FORBIDDEN" });
});
