import assert from "node:assert/strict";
import { test } from "node:test";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { adminToken, database, define, url } from "./server.js";

await test("graphql-ws runs a mutation and receives its event", async () => {
  await define("/api/table_definition", { name: "signals", columns: [{ name: "level", type: "int" }] });
  const client = createClient({
    url: `${url.replace("http", "ws")}/graphql?db=${database}`,
    webSocketImpl: WebSocket,
    connectionParams: { Authorization: `Bearer ${adminToken}` },
    retryAttempts: 0,
  });
  try {
    const changes = client.iterate({
      query: 'subscription { signals_changes(filter: "level > 1", since: "0") { action data { level } } }',
    });
    for (const level of [1, 2]) {
      const created = await client
        .iterate({ query: "mutation ($level: Int) { create_signals(input: {level: $level}) { level } }", variables: { level } })
        .next();
      assert.deepEqual(created.value, { data: { create_signals: { level } } });
    }

    const change = await changes.next();
    assert.deepEqual(change.value, { data: { signals_changes: { action: "create", data: { level: 2 } } } });
  } finally {
    await client.dispose();
  }
});
