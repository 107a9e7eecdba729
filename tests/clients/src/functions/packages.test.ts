// Bundles functions that use real npm packages, as the manual says to, and runs them as routes.
import { build } from "esbuild";
import { importJWK, jwtVerify, type JWK } from "jose";
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { test } from "node:test";
import Stripe from "stripe";
import { admin, anonymous, define, url } from "../server.js";

const JSON_TYPE = { "content-type": "application/json" };

async function deploy(name: string): Promise<(body: string, init?: RequestInit) => Promise<Response>> {
  const { outputFiles } = await build({
    entryPoints: [`src/functions/${name}.ts`],
    bundle: true,
    format: "esm",
    conditions: ["worker"],
    external: ["node:*"],
    minify: true,
    sourcemap: "inline",
    sourcesContent: false,
    write: false,
  });
  const path = `/packages/${name}`;
  await define("/api/route_definition", { path, method: "POST", rule: "", timeoutMs: 60_000, code: outputFiles[0]?.text });
  return (body, init) => fetch(`${url}/api${path}`, { method: "POST", headers: { ...anonymous, ...JSON_TYPE }, body, ...init });
}

await test("stripe verifies a signed, pretty-printed webhook, and rejects an altered one", async () => {
  const secret = "whsec_of_this_test";
  const saved = await fetch(`${url}/api/functions/secrets/CLIENTS_SIGNING_SECRET`, {
    method: "PUT",
    headers: { ...admin, ...JSON_TYPE },
    body: JSON.stringify({ value: secret }),
  });
  assert.ok(saved.ok, await saved.text());
  const call = await deploy("payments");
  const payload = JSON.stringify({ id: "evt_1", object: "event", data: { amount: 1250, note: "Käse" } }, null, 2);
  const headers = {
    ...JSON_TYPE,
    "stripe-signature": Stripe.webhooks.generateTestHeaderString({ payload, secret }),
  };

  assert.deepEqual(await (await call(payload, { headers })).json(), { received: "evt_1" });
  assert.equal((await call(payload.replace("1250", "1251"), { headers })).status, 400);
  assert.equal((await call(JSON.stringify(JSON.parse(payload)), { headers })).status, 400);
});

await test("zod, jose, marked, nanoid and fflate work, and an error names the function's own line", async () => {
  const call = await deploy("utilities");

  const response = await call(JSON.stringify({ link: "https://example.com/a", text: "*Grüße*" }));
  const answer = (await response.json()) as { id: string; html: string; token: string; key: JWK };
  assert.match(answer.id, /^[\w-]{21}$/);
  assert.equal(answer.html, "<p><em>Grüße</em></p>\n");
  const { payload } = await jwtVerify(answer.token, await importJWK(answer.key, "ES256"));
  assert.equal(payload.link, "https://example.com/a");

  const refused = await call(JSON.stringify({ link: "no address", text: "" }), { headers: { ...admin, ...JSON_TYPE } });
  const { message } = (await refused.json()) as { message: string };
  assert.match(message, /failed at src\/functions\/utilities\.ts:11: .*Invalid URL/s);
});

await test("openai streams each token as it comes, and stops when the client goes", async (t) => {
  const model = createServer().listen(0, "127.0.0.1");
  t.after(() => {
    model.close().closeAllConnections();
  });
  await once(model, "listening");
  const baseURL = `http://127.0.0.1:${String((model.address() as AddressInfo).port)}/v1`;
  const call = await deploy("chat");

  // The model says no more until the client has read its first token.
  async function begin() {
    const asked = once(model, "request") as Promise<[IncomingMessage, ServerResponse]>;
    const answered = call(JSON.stringify({ baseURL, question: "Who?" }));
    const [request, response] = await Promise.race([
      asked,
      answered.then(async (early) => (early.ok ? asked : assert.fail(await early.text()))),
    ]);
    assert.equal(request.headers.authorization, "Bearer a key");
    assert.deepEqual(await json(request), { model: "any", messages: [{ role: "user", content: "Who?" }], stream: true });
    const say = (content: string) => response.write(`data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`);
    response.writeHead(200, { "content-type": "text/event-stream" });
    say("First");
    const reader = (await answered).body?.pipeThrough(new TextDecoderStream()).getReader();
    assert.ok(reader);
    assert.equal((await reader.read()).value, "First");
    return { response, say, reader };
  }

  const whole = await begin();
  whole.say(" last");
  whole.response.end("data: [DONE]\n\n");
  assert.equal((await whole.reader.read()).value, " last");
  assert.ok((await whole.reader.read()).done);

  const left = await begin();
  await Promise.all([once(left.response, "close"), left.reader.cancel()]);
  assert.equal(left.response.writableEnded, false);
});
