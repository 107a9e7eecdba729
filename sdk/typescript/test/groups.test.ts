import assert from "node:assert/strict";
import { test } from "node:test";
import type { RecordEvent } from "../src/index.js";
import { cable } from "./support/cable.js";
import { admin, eventually, gate, newNotes } from "./support/server.js";

const plinth = await admin();

async function groupOf(table: string) {
  return (
    (await plinth.groups.list()).find(({ collection }) => collection === table) ?? assert.fail("There is no group.")
  );
}

test("members share the events, each of which is acknowledged only after its handler", async (context) => {
  const [notes, other, finish] = [await newNotes(plinth), await admin(), gate()];
  context.after(() => Promise.all([plinth.close(), other.close()]));
  const begun: unknown[] = [];
  for (const member of [plinth, other]) {
    const handle = ({ record }: RecordEvent) => {
      begun.push(record.id);
      return finish.opened;
    };
    await member.collection(notes.name).subscribe(handle, { group: "mail", window: 2 });
  }

  await notes.import("stars\n" + "1\n".repeat(6));
  await eventually(() => assert.equal(begun.length, 4));
  assert.equal((await groupOf(notes.name)).lag, 6);
  finish.open();

  await eventually(async () => assert.equal((await groupOf(notes.name)).lag, 0));
  assert.deepEqual(begun.toSorted(), [1, 2, 3, 4, 5, 6]);
});

test("an event whose handler throws comes again, ends as a dead letter, and is replayed", async (context) => {
  context.after(() => plinth.close());
  const [notes, errors] = [await newNotes(plinth), [] as unknown[]];
  let mended = false;
  await notes.subscribe(() => assert.equal(mended, true), { group: "mail", onError: (error) => errors.push(error) });
  await notes.create({ title: "poison" });
  const { id } = await groupOf(notes.name);

  await eventually(async () => assert.equal((await plinth.groups.deadLetters(id))[0]?.event.data.title, "poison"));
  assert.equal(errors.length, 3);
  mended = true;
  assert.deepEqual(await plinth.groups.replay(id), { replayed: 1 });
  await eventually(async () => assert.deepEqual(await plinth.groups.deadLetters(id), []));
});

test("a member returns after a broken connection, and closes only after acknowledging", async (context) => {
  const [notes, way, finish] = [await newNotes(plinth), await cable(context), gate()];
  const member = await admin({}, way.url);
  let calls = 0;
  await member.collection(notes.name).subscribe(() => ++calls > 0 && finish.opened, { group: "mail" });
  way.cut();
  await notes.create({});
  way.mend();
  await eventually(() => assert.equal(calls, 1));

  const closed = member.close();
  finish.open();
  await closed;

  await eventually(async () => assert.equal((await groupOf(notes.name)).lag, 0));
  await plinth.groups.delete((await groupOf(notes.name)).id);
  await assert.rejects(groupOf(notes.name), /no group/);
});
