import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { admin, anonymous, define, url } from "./server.js";

const plainTypes = "bigint float decimal boolean varchar text uuid date timestamp json".split(" ");

await define("/api/table_definition", {
  name: "Заказы 2024",
  listRule: "",
  viewRule: "",
  columns: [
    { name: "id", type: "int", isPrimary: true, isGenerated: true },
    ...plainTypes.map((type) => ({ name: `a ${type}`, type })),
    { name: "state", type: "enum", options: ["open", "paid"] },
    { name: "labels", type: "array-select", options: ["new", "gift"] },
    { name: "contact", type: "varchar", isNullable: false, options: { length: 80, format: "email" } },
  ],
  relations: [{ propertyName: "parent", type: "many-to-one", targetTable: "Заказы 2024", inversePropertyName: "parts" }],
});

await test("Redocly finds no error in an admin's document or a stranger's", async (context) => {
  const folder = await mkdtemp(join(tmpdir(), "plinth-openapi-"));
  context.after(() => rm(folder, { recursive: true }));
  const files: string[] = [];
  for (const [reader, headers] of Object.entries({ admin, anonymous })) {
    const response = await fetch(`${url}/openapi.json`, { headers });
    assert.equal(response.status, 200);
    const file = join(folder, `${reader}.json`);
    await writeFile(file, await response.text());
    files.push(file);
  }
  const lint = spawnSync("redocly", ["lint", "--extends=recommended", "--format=stylish", ...files], {
    env: { ...process.env, REDOCLY_TELEMETRY: "off", REDOCLY_SUPPRESS_UPDATE_NOTICE: "true", CI: "true" },
    encoding: "utf8",
  });
  assert.equal(lint.status, 0, lint.stdout + lint.stderr);
});
