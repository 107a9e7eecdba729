import assert from "node:assert/strict";
import { createHmac, randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { Plinth, type PlinthOptions, type SessionStore, type TableInput } from "../../src/index.js";

/** TypeScriptSdkTest starts the server. */
export const URL = variable("PLINTH_URL");
export const ADMIN_EMAIL = variable("PLINTH_EMAIL");
export const PASSWORD = variable("PLINTH_PASSWORD");

const PATIENCE_MS = 60_000;

function variable(name: string): string {
  return process.env[name] ?? assert.fail(`${name} is not set. These tests are run by "mvn verify".`);
}

export function unique(prefix: string): string {
  return `${prefix}_${randomUUID().slice(0, 8)}`;
}

export async function admin(options: PlinthOptions = {}, url = URL): Promise<Plinth> {
  const plinth = new Plinth(url, options);
  await plinth.auth.login(ADMIN_EMAIL, PASSWORD);
  return plinth;
}

export async function newUser(options: PlinthOptions = {}, url = URL): Promise<Plinth> {
  const plinth = new Plinth(url, options);
  await plinth.auth.register(`${unique("user")}@example.com`, PASSWORD);
  return plinth;
}

export interface Note {
  id: number;
  title: string | null;
  stars: number | null;
}

/** Makes a table of notes that anyone may read, and gives its collection. */
export async function newNotes(plinth: Plinth, more: Partial<TableInput> = {}) {
  const { name } = await plinth.settings.tables.create({
    name: unique("notes"),
    columns: [
      { name: "title", type: "text" },
      { name: "stars", type: "int" },
    ],
    listRule: "",
    viewRule: "",
    ...more,
  });
  return plinth.collection<Note>(name);
}

/** Repeats the check until it passes. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(20);
    }
  }
}

/** A promise, and the function that fulfils it. */
export function gate(): { opened: Promise<void>; open: () => void } {
  let open: () => void = () => undefined;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { opened, open };
}

export class MemoryStorage implements SessionStore {
  readonly items = new Map<string, string>();
  getItem = (key: string) => this.items.get(key) ?? null;
  setItem = (key: string, value: string) => void this.items.set(key, value);
  removeItem = (key: string) => void this.items.delete(key);

  /**
   * Gives the session an access token that lapses in so many seconds, and gives that token.
   *
   * @param renewAt when the client means to refresh; by default it is caught unawares
   */
  expireIn(seconds: number, renewAt = Number.MAX_SAFE_INTEGER): string {
    const [key, text] = [...this.items][0] ?? assert.fail("There is no session.");
    const session = JSON.parse(text) as { accessToken: string };
    const [header = "", payload = ""] = session.accessToken.split(".");
    const claims = JSON.parse(Buffer.from(payload, "base64url").toString()) as object;
    const exp = Math.ceil(Date.now() / 1_000) + seconds;
    const signed = `${header}.${Buffer.from(JSON.stringify({ ...claims, exp })).toString("base64url")}`;
    const accessToken = `${signed}.${createHmac("sha256", variable("JWT_SECRET")).update(signed).digest("base64url")}`;
    this.items.set(key, JSON.stringify({ ...session, accessToken, renewAt }));
    return accessToken;
  }
}
