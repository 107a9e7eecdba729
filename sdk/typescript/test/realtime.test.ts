import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { filter, hasCode, Plinth, type PlinthOptions, type RecordEvent, type SubscribeOptions } from "../src/index.js";
import { NodeSocket } from "../src/socket/node-socket.js";
import { cable } from "./support/cable.js";
import { admin, eventually, gate, MemoryStorage, newNotes, newUser, type Note, URL } from "./support/server.js";

const plinth = await admin();

/** A new table, and a user who follows it over a cable. */
async function following(context: TestContext, options: SubscribeOptions<Note> = {}, client: PlinthOptions = {}) {
  const [notes, way] = [await newNotes(plinth), await cable(context)];
  const user = await newUser(client, way.url);
  context.after(() => user.close());
  const [heard, errors]: [string[], unknown[]] = [[], []];
  const handle = ({ action, record }: RecordEvent<Note>) => heard.push(`${action} ${String(record.id)}`);
  const subscription = await user
    .collection<Note>(notes.name)
    .subscribe(handle, { onError: (error) => errors.push(error), ...options });
  const hears = (...events: string[]) => eventually(() => assert.deepEqual(heard, events));
  return { notes, way, user, errors, subscription, hears };
}

interface Sent {
  type: string;
  token?: string;
  since?: string;
  subscription?: string;
}

/** A socket that notes what it sends, which a test may change first. */
function spying(change: (message: Sent) => Sent = (message) => message) {
  const sent: Sent[] = [];
  class WebSocket extends NodeSocket {
    override send(text: string) {
      const message = JSON.parse(text) as Sent;
      sent.push(message);
      super.send(JSON.stringify(change(message)));
    }
  }
  return { sent, WebSocket };
}

test("events come in order, within the filter, until the subscription ends", async (context) => {
  const { notes, user, subscription, hears } = await following(context, { filter: filter`stars > ${3}` });
  const others: unknown[] = [];
  await user.collection(notes.name).subscribe(({ record }) => others.push(record.title), { id: 3 });
  await plinth.batch().create(notes.name, { stars: 4 }).create(notes.name, { stars: 1 }).send();
  await notes.update(1, { stars: 5 });
  await notes.update(1, { stars: 2 });
  await hears("create 1", "update 1", "leave 1");

  subscription.unsubscribe();
  const long = "é😀".repeat(60_000);
  await notes.create({ stars: 5, title: long });
  await eventually(() => assert.equal(others[0] === long, true));
  await hears("create 1", "update 1", "leave 1");
});

test("after a broken connection, what was missed comes exactly once", async (context) => {
  const { notes, way, user, hears } = await following(context);
  const expected = [];
  for (const id of [1, 2]) {
    way.cut();
    await eventually(() => assert.equal(user.realtime.state, "connecting"));
    await notes.create({});
    way.mend();
    expected.push(`create ${id}`);
    await hears(...expected);
  }
});

test("a position resumes in another client, and a handler that throws stops nothing", async (context) => {
  context.after(() => plinth.close());
  const { notes, user, subscription, hears } = await following(context);
  await notes.create({});
  await hears("create 1");
  await user.close();
  await plinth.batch().create(notes.name, {}).create(notes.name, {}).send();
  const errors: unknown[] = [];

  await notes.subscribe(({ record }) => Promise.reject(new Error(String(record.id))), {
    since: subscription.position,
    onError: (error) => errors.push((error as Error).message),
  });

  await eventually(() => assert.deepEqual(errors, ["2", "3"]));
});

test("a slow handler gets every event once and in order, without all of them being held", async (context) => {
  const { sent, WebSocket } = spying();
  const [notes, user, unblocked, ids] = [await newNotes(plinth), await newUser({ WebSocket }), gate(), [] as unknown[]];
  context.after(() => user.close());
  await user.collection(notes.name).subscribe(({ record }) => unblocked.opened.then(() => ids.push(record.id)));

  await notes.import("stars\n" + "1\n".repeat(1_200));
  await eventually(() =>
    assert.equal(
      sent.some(({ type }) => type === "UNSUBSCRIBE"),
      true,
    ),
  );
  await notes.create({});
  unblocked.open();

  await eventually(() => assert.equal(ids.at(-1), 1_201));
  assert.deepEqual(
    ids,
    Array.from({ length: 1_201 }, (_, index) => index + 1),
  );
});

test("a socket gets a fresh token before its own lapses, after it has, and when it is refused", async (context) => {
  const [storage, { sent, WebSocket }] = [new MemoryStorage(), spying()];
  const { notes, way, user, errors, hears } = await following(context, {}, { storage, WebSocket });
  const lives = [() => storage.expireIn(600, Date.now() + 300), () => storage.expireIn(1), () => storage.expireIn(-9)];
  const expected = [];

  for (const shorten of lives) {
    way.cut();
    await eventually(() => assert.equal(user.realtime.state, "connecting"));
    const old = shorten();
    way.mend();
    await eventually(() =>
      assert.equal(user.auth.token !== old && sent.some(({ token }) => token === user.auth.token), true),
    );
    expected.push(`create ${(await notes.create({})).id}`);
    await hears(...expected);
  }

  assert.deepEqual(errors, []);
});

test("a gap is told, with a new snapshot if there was one, and events go on", async (context) => {
  // The server answers GAP to an event of a table that is gone, as it does to one past its retention.
  const { WebSocket } = spying((message) => (message.since ? { ...message, since: "0-1" } : message));
  const told: unknown[] = [];
  const watchful = { onGap: () => told.push("gap"), onSnapshot: (records: Note[]) => told.push(records.length) };

  for (const options of [watchful, {}]) {
    const { notes, way, user, errors, hears } = await following(context, options, { WebSocket });
    await eventually(() => assert.equal(told[0], 0));
    way.cut();
    await notes.create({});
    way.mend();
    await eventually(() => assert.equal(options === watchful ? told.length === 3 : hasCode(errors[0], "GAP"), true));
    await notes.create({});
    await hears("create 2");
    await assert.rejects(
      user.collection(notes.name).subscribe(() => undefined, { since: "0" }),
      { code: "GAP" },
    );
  }

  assert.deepEqual(told, [0, "gap", 1]);
});

test("a quiet filter keeps its position fresh, and a silent connection is replaced", async (context) => {
  let silent = false;
  const { WebSocket } = spying((message) =>
    silent && message.type === "PING" ? { type: "UNSUBSCRIBE", subscription: "0" } : message,
  );
  const { notes, user, subscription, hears } = await following(
    context,
    { filter: "stars = 5" },
    { WebSocket, heartbeatMs: 200 },
  );
  const first = subscription.position;
  await notes.create({ stars: 1 });
  await eventually(() => assert.notEqual(subscription.position, first));

  const lost = gate();
  user.realtime.onStateChange(() => {
    silent = false;
    lost.open();
  });
  silent = true;
  await lost.opened;
  await notes.create({ stars: 5 });
  await hears("create 2");
});

test("a subscription that cannot begin is refused, and others on the socket are not", async (context) => {
  const { notes, way, user, hears } = await following(context);
  const subscribe = (client: Plinth, options = {}) => client.collection(notes.name).subscribe(() => undefined, options);
  const [wrong, right] = [subscribe(user, { filter: "nothing = 1" }), subscribe(user)];

  await assert.rejects(wrong, { code: "UNKNOWN_FIELD" });
  assert.equal((await right).active, true);
  await assert.rejects(subscribe(user, { signal: AbortSignal.abort() }), { name: "AbortError" });
  await assert.rejects(subscribe(new Plinth(URL)), { code: "UNAUTHENTICATED" });
  await assert.rejects(subscribe(new Plinth(URL, { token: "wrong" })), { code: "INVALID_TOKEN" });
  await notes.create({});
  await hears("create 1");
  way.cut();
  await assert.rejects(subscribe(new Plinth(way.url, { token: "any" })), { code: "NETWORK" });
});

test("a subscription ends with its signal, its rule or its session", async (context) => {
  const controller = new AbortController();
  const aborted = await following(context, { signal: controller.signal });
  controller.abort();
  assert.deepEqual([aborted.subscription.active, aborted.user.realtime.state, aborted.errors], [false, "closed", []]);

  const closed = await following(context);
  await plinth.settings.tables.update(closed.notes.name, { listRule: null });
  await closed.notes.create({});
  await eventually(() => assert.equal(hasCode(closed.errors[0], "FORBIDDEN"), true));

  const revoked = await following(context);
  await plinth.users.delete(revoked.user.auth.user?.id ?? "");
  await eventually(() => assert.equal(revoked.subscription.active, false));
  assert.deepEqual([revoked.errors.length, revoked.user.auth.user], [1, null]);
});
