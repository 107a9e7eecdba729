// Searches a folder of source files by meaning and by keywords, with the server's own model. As an admin:
//
//   export PLINTH_EMAIL=admin@example.com PLINTH_PASSWORD=change-this-password
//   node search.mjs index ~/project/src
//   node search.mjs find "where are passwords checked"
import { createHash } from "node:crypto";
import { readdir, readFile, stat } from "node:fs/promises";
import { join, relative } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { hasCode, Plinth } from "plinth-sdk";

const TABLE = {
  name: "code_passages",
  columns: [
    { name: "id", type: "varchar", isPrimary: true },
    { name: "file", type: "text" },
    { name: "line", type: "int" },
    { name: "code", type: "text" },
    { name: "meaning", type: "vector", options: { embed: { from: ["file", "code"] } } },
  ],
  search: { fields: ["file", "code"] },
};
const SOURCE = /\.(c|cc|cpp|cs|go|h|java|js|jsx|kt|md|mjs|php|py|rb|rs|sh|sql|swift|ts|tsx)$/;
const SKIPPED = /^(\..*|node_modules|target|dist|build)$/;
const LARGEST_FILE = 200_000;
const LINES_IN_A_PASSAGE = 20;
const WRITES_AT_ONCE = 50;

const plinth = new Plinth(process.env.PLINTH_URL ?? "http://127.0.0.1:1105");
const passages = plinth.collection(TABLE.name);

async function* sourceFiles(folder) {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && !SKIPPED.test(entry.name)) {
      yield* sourceFiles(path);
    } else if (entry.isFile() && SOURCE.test(entry.name) && (await stat(path)).size <= LARGEST_FILE) {
      yield path;
    }
  }
}

/** A passage's id is its digest, so one that has not changed is not embedded again. */
async function* passagesIn(folder) {
  for await (const path of sourceFiles(folder)) {
    const lines = (await readFile(path, "utf8")).replaceAll("\0", "").split(/\r?\n/);
    for (let start = 0; start < lines.length; start += LINES_IN_A_PASSAGE) {
      const code = lines.slice(start, start + LINES_IN_A_PASSAGE).join("\n");
      const passage = { file: relative(folder, path), line: start + 1, code };
      if (code.trim() !== "") {
        yield { id: createHash("sha256").update(JSON.stringify(passage)).digest("hex"), ...passage };
      }
    }
  }
}

async function inBatches(items, write) {
  for (let start = 0; start < items.length; start += WRITES_AT_ONCE) {
    const batch = plinth.batch();
    items.slice(start, start + WRITES_AT_ONCE).forEach((item) => write(batch, item));
    await batch.send();
  }
}

/** Makes the table match the folder. */
async function index(folder) {
  await plinth.settings.tables.get(TABLE.name).catch((error) => {
    if (!hasCode(error, "TABLE_NOT_FOUND")) throw error;
    return plinth.settings.tables.create(TABLE);
  });
  const stale = new Set((await passages.getFullList({ fields: "id" })).map(({ id }) => id));
  const added = [];
  for await (const passage of passagesIn(folder)) {
    if (!stale.delete(passage.id)) added.push(passage);
  }
  await inBatches(added, (batch, passage) => batch.create(TABLE.name, passage, { fields: "id" }));
  await inBatches([...stale], (batch, id) => batch.delete(TABLE.name, id));
  for (let status; (status = await passages.index.status()).state !== "ready"; await pause(250)) {
    if (process.stderr.isTTY) process.stderr.write(`${status.pending} passages to embed  \r`);
  }
  console.log(`Added ${added.length} passages, and removed ${stale.size}.`);
}

async function find(question) {
  const { results } = await passages.search({ text: question, query: question, limit: 5 });
  for (const { record } of results) {
    const opening = record.code.trim().split("\n", 1)[0];
    console.log(`${record.file}:${record.line}  ${opening.slice(0, 100)}`.replace(/\p{Cc}/gu, " "));
  }
}

const [verb, argument] = process.argv.slice(2);
const command = new Map(Object.entries({ index, find })).get(verb);
const { PLINTH_EMAIL: email, PLINTH_PASSWORD: password } = process.env;
if (!command || !argument || !email || !password) {
  console.error("Usage: PLINTH_EMAIL=… PLINTH_PASSWORD=… node search.mjs (index FOLDER | find QUESTION)");
  process.exit(2);
}
try {
  await plinth.auth.login(email, password);
  await command(argument);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await plinth.auth.logout();
}
