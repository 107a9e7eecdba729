import assert from "node:assert/strict";
import { test } from "node:test";
import { buildClientSchema, buildSchema, getIntrospectionQuery, validateSchema } from "graphql";
import type { IntrospectionQuery } from "graphql";
import { serverAudits } from "graphql-http";
import { admin, url } from "./server.js";

for (const audit of serverAudits({ url: `${url}/graphql` })) {
  await test(`${audit.id} ${audit.name}`, async () => {
    const result = await audit.fn();
    assert.equal(result.status, "ok", "reason" in result ? result.reason : undefined);
  });
}

await test("graphql-js accepts the introspected schema", async () => {
  const response = await fetch(`${url}/graphql`, {
    method: "POST",
    headers: { ...admin, "content-type": "application/json" },
    body: JSON.stringify({ query: getIntrospectionQuery({ inputValueDeprecation: true, specifiedByUrl: true }) }),
  });
  const { data } = (await response.json()) as { data: IntrospectionQuery };
  assert.deepEqual(validateSchema(buildClientSchema(data)), []);
});

await test("graphql-js accepts the printed schema", async () => {
  const response = await fetch(`${url}/graphql-schema`, { headers: admin });
  assert.deepEqual(validateSchema(buildSchema(await response.text())), []);
});
