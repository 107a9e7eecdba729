/** An admin's calls to Plinth, in a database that exists only while they are made. */

import { randomUUID } from "node:crypto";

const url = (process.env.PLINTH_URL ?? "http://127.0.0.1:1105").replace(/\/$/, "");

/** Gives `work` a function like `send`, and drops the database when the work ends, even by Ctrl-C. */
export async function inScratchDatabase(work) {
  const signedIn = { authorization: `Bearer ${await token()}` };
  const name = `weather-${randomUUID().slice(0, 8)}`;
  await send(signedIn, "POST", "/api/databases", { name });
  process.once("SIGINT", () => drop(signedIn, name).finally(() => process.exit(130)));
  try {
    return await work((method, path, body) => send({ ...signedIn, "x-dbname": name }, method, path, body));
  } finally {
    await drop(signedIn, name);
  }
}

async function token() {
  const { PLINTH_TOKEN, ADMIN_EMAIL: email, ADMIN_PASSWORD: password } = process.env;
  if (!PLINTH_TOKEN && !(email && password)) {
    throw new Error("Set ADMIN_EMAIL and ADMIN_PASSWORD, or PLINTH_TOKEN.");
  }
  return PLINTH_TOKEN || (await send({}, "POST", "/api/auth/login", { email, password })).accessToken;
}

/** Plinth refuses the first request to drop anything, and says how to confirm it. */
async function drop(headers, name) {
  try {
    await send(headers, "DELETE", `/api/databases/${name}`);
  } catch (refusal) {
    if (!refusal.details?.confirmToken) throw refusal;
    const confirmation = {
      "x-schema-confirm-hash": refusal.details.requiredConfirmHash,
      "x-schema-confirm-token": refusal.details.confirmToken,
    };
    await send({ ...headers, ...confirmation }, "DELETE", `/api/databases/${name}`);
  }
}

/** A Buffer is sent as a file, and any other body as JSON. */
async function send(headers, method, path, body) {
  const isFile = Buffer.isBuffer(body);
  const response = await fetch(url + path, {
    method,
    headers: { ...headers, "content-type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error(`No Plinth answers at ${url}. Start one, or set PLINTH_URL.`);
  });
  const answer = response.status === 204 ? undefined : await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.message), { details: answer.details });
  return answer;
}
