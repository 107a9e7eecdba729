import assert from "node:assert/strict";

function setting(name: string): string {
  const value = process.env[name];
  assert.ok(value, `Set ${name}; the end-to-end tests do.`);
  return value;
}

export const url = setting("PLINTH_URL");
export const adminToken = setting("PLINTH_ADMIN_TOKEN");

/** An empty database, in which the tests make their tables. */
export const database = setting("PLINTH_DATABASE");

export const anonymous = { "x-dbname": database };
export const admin = { ...anonymous, authorization: `Bearer ${adminToken}` };

export async function define(path: string, table: object): Promise<void> {
  const response = await fetch(url + path, {
    method: "POST",
    headers: { ...admin, "content-type": "application/json" },
    body: JSON.stringify(table),
  });
  assert.ok(response.ok, await response.text());
}
