import assert from "node:assert/strict";
import { test } from "node:test";
import { Plinth } from "../src/index.js";
import { admin, gate, MemoryStorage, newUser, PASSWORD, unique, URL } from "./support/server.js";

/** A fetch that counts refreshes, and lets a test come between one and its answer. */
function watching(between: () => unknown = () => undefined) {
  const watcher = {
    refreshes: 0,
    fetch: async (url: string | URL | Request, init?: RequestInit) => {
      const response = await fetch(url, init);
      if ((url as string).endsWith("/refresh-token")) {
        watcher.refreshes++;
        await between();
      }
      return response;
    },
  };
  return watcher;
}

test("signing in and out is announced, and a session outlasts its client in the storage", async () => {
  const storage = new MemoryStorage();
  const plinth = new Plinth(URL, { storage });
  const email = `${unique("ada")}@example.com`;
  const heard = new Set<string | undefined>();
  plinth.auth.onChange((user) => heard.add(user?.email));

  const { refreshToken } = await plinth.auth.register(email, PASSWORD);
  assert.equal((await new Plinth(URL, { storage }).auth.me()).email, email);
  assert.equal(plinth.withDatabase("other").auth.user, plinth.auth.user);
  await plinth.auth.logout();

  assert.deepEqual([[...heard], storage.items.size], [[email, undefined], 0]);
  await assert.rejects(plinth.send("POST", "/api/auth/refresh-token", { body: { refreshToken } }), { status: 401 });
  await assert.rejects(plinth.auth.login(email, "wrong"), { code: "INVALID_CREDENTIALS" });
});

test("calls that are refused together share one refresh, and are sent again", async () => {
  const [storage, watcher] = [new MemoryStorage(), watching()];
  const plinth = await newUser({ storage, fetch: watcher.fetch });
  storage.expireIn(-9);

  const accounts = await Promise.all(Array.from({ length: 10 }, () => plinth.auth.me()));

  assert.deepEqual([new Set(accounts.map(({ id }) => id)).size, watcher.refreshes], [1, 1]);
});

test("a token is refreshed once when it is due, however wrong this machine's clock is", async (context) => {
  const watcher = watching();
  context.mock.timers.enable({ apis: ["Date"], now: Date.now() + 86_400_000 });
  const plinth = await newUser({ fetch: watcher.fetch });
  const first = plinth.auth.token;
  await plinth.send("GET", "/health");
  assert.equal(watcher.refreshes, 0);

  context.mock.timers.tick(86_400_000);
  await Promise.all(Array.from({ length: 10 }, () => plinth.send("GET", "/health")));

  assert.equal(watcher.refreshes, 1);
  assert.notEqual(plinth.auth.token, first);
});

test("a session that was ended elsewhere signs the client out", async () => {
  const here = await newUser();
  const elsewhere = new Plinth(URL);
  await elsewhere.auth.login(here.auth.user?.email ?? "", PASSWORD);
  assert.equal((await elsewhere.auth.sessions.list()).length, 2);
  await elsewhere.auth.sessions.revokeOthers();

  await assert.rejects(here.auth.me(), { code: "INVALID_TOKEN" });
  assert.equal(here.auth.user, null);
});

test("a refresh that cannot reach the server keeps the session", async () => {
  const plinth = await newUser({ fetch: watching(() => Promise.reject(new TypeError("offline"))).fetch });
  await assert.rejects(plinth.auth.refresh(), { code: "NETWORK" });
  assert.notEqual(plinth.auth.user, null);
});

test("a refresh neither undoes a change of account nor sends a call again as another", async () => {
  const [storage, arrived, answered] = [new MemoryStorage(), gate(), gate()];
  const watcher = watching(() => {
    arrived.open();
    return answered.opened;
  });
  const plinth = await newUser({ storage, fetch: watcher.fetch });
  storage.expireIn(-9);
  const call = plinth.auth.me();
  await arrived.opened;
  const { user } = await plinth.auth.register(`${unique("next")}@example.com`, PASSWORD);
  answered.open();

  await assert.rejects(call, { code: "INVALID_TOKEN" });
  assert.equal(plinth.auth.user?.id, user.id);
});

test("an API token acts as its account until it is revoked", async () => {
  const owner = await admin();
  const { id, token } = await owner.auth.tokens.create({ name: "script", expiresIn: "1h" });
  const script = new Plinth(URL, { token });

  assert.equal((await script.auth.me()).isAdmin, true);
  assert.equal(
    (await owner.auth.tokens.list()).some((listed) => listed.id === id),
    true,
  );
  await owner.auth.tokens.revoke(id);
  await assert.rejects(script.auth.me(), { code: "INVALID_TOKEN" });
  assert.equal((await script.auth.methods()).needsFirstAdmin, false);
});
