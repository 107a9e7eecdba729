import assert from "node:assert/strict";
import { after, afterEach, before, it } from "node:test";
import type { Browser, Page } from "playwright-core";
import { Plinth } from "plinth-sdk";
import { adminClient, button, control, dialog, row, submit, url, Visitor } from "./browser";
import { furnish } from "./furnish";

/** By the name of its link, something that each page shows once it has its data. */
const LANDMARKS = {
  Tables: "Anonymous",
  Diagram: "user_definition",
  Search: "Keywords in title, body",
  Files: "über cover.png",
  Accounts: "emailVerified",
  Roles: "Keeps the notes",
  "API tokens": "nightly export",
  "Audit log": "admin.request",
  Functions: "Tidied Order seeds",
  Cron: "0 3 * * *",
  Webhooks: "The receiver answered 500.",
  Workflows: "approval",
  "Consumer groups": "printers",
  Migrations: "add notes",
  Databases: "records",
  Cluster: "2 of 2",
};

export function pages(visitor: Visitor, browser: Browser): void {
  let plinth: Plinth;
  let stopReceiver: () => void;
  const open = (path: string) => visitor.open(`/#/default/${path}`);
  const follow = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).click();

  before(async () => {
    plinth = await adminClient();
    stopReceiver = await furnish(plinth);
  });
  afterEach(() => visitor.finish());
  after(async () => {
    stopReceiver();
    await plinth.close();
  });

  void it("opens every page with no error and no breach of its policy", async () => {
    const page = await open("cluster");
    const menu = page.getByRole("navigation", { name: "Pages of the console" }).getByRole("link");
    await menu.first().waitFor();
    assert.deepEqual(
      (await menu.allTextContents()).filter((name) => !(name in LANDMARKS)),
      [],
    );
    for (const [name, landmark] of Object.entries(LANDMARKS)) {
      await follow(page, name);
      await page.locator("main").getByText(landmark).filter({ visible: true }).first().waitFor();
      await page.getByText("Loading…").first().waitFor({ state: "detached" });
      assert.deepEqual(await page.getByRole("alert").allTextContents(), [], name);
    }
  });

  void it("has a policy that a planted script, style or piece of markup breaches", async () => {
    const page = await open("cron");
    await assert.rejects(
      page.evaluate(() => (document.body.innerHTML = "<b>")),
      /TrustedHTML/,
    );
    await assert.rejects(page.addScriptTag({ content: "document.title = 'planted'" }));
    await assert.rejects(page.addStyleTag({ content: "body { display: none }" }), /Content Security Policy/);
    assert.throws(() => visitor.assertNoComplaints(), /Content Security Policy/);
  });

  void it("writes a route in the editor, tries it, and reads its log", async () => {
    const page = await open("functions/routes/new");
    await control(page, "Path").fill("/answer");
    await control(page, "Code").fill("return (");
    await page.keyboard.press("Control+s");
    await page.getByRole("alert").waitFor();
    visitor.assertNoComplaints(400);

    await page.keyboard.press("Control+a");
    await page.keyboard.insertText('ctx.log("asked"); return 6 * 7;');
    await follow(page, "Cron");
    await submit(dialog(page, "Discard your changes?"), "Cancel");
    await button(page, "Save").click();
    await button(page, "Send").click();
    assert.equal(await page.getByRole("figure", { name: "Answer" }).innerText(), "42");
    await row(page, "asked").waitFor();

    await control(page, "Path").first().fill("/cron");
    await button(page, "Save").click();
    await page.getByText("GET /cron will never run").waitFor();
    await row(page, "asked").waitFor();
  });

  void it("lets an after-hook run inside its write, and drops that when it becomes a before-hook", async () => {
    const values = { name: "inside", collection: "notes", event: "afterDelete", code: "return" };
    const { id } = await plinth.hooks.create(values);
    const page = await open(`functions/hooks/${id}`);
    const save = async () => {
      await Promise.all([
        page.waitForResponse((answer) => answer.request().method() === "PATCH"),
        button(page, "Save").click(),
      ]);
      return (await plinth.hooks.getOne(id)).inTransaction;
    };
    await control(page, "Run inside the write's transaction").check();
    assert.equal(await save(), true);
    await control(page, "Event").selectOption("beforeDelete");
    assert.equal(await save(), false);
    await plinth.hooks.delete(id);
  });

  void it("sets, replaces and deletes a secret, and never shows its value", async () => {
    const page = await open("functions/secrets");
    await button(page, "New secret").click();
    await control(page, "Name").fill("STRIPE_KEY");
    await control(page, "Value").fill("the first value");
    await submit(dialog(page, "New secret"), "Save");
    await button(row(page, "STRIPE_KEY"), "Replace").click();
    assert.equal(await control(page, "Value").inputValue(), "");
    await control(page, "Value").fill("the second value");
    await submit(dialog(page, "Replace STRIPE_KEY"), "Replace");
    assert.deepEqual(await plinth.scriptSecrets.list(), [{ name: "STRIPE_KEY" }]);

    await button(row(page, "STRIPE_KEY"), "Delete").click();
    await submit(dialog(page, /STRIPE_KEY/), "Delete");
    await page.getByText("No secrets yet").waitFor();
  });

  void it("changes and runs a cron job, mends a webhook, signals a workflow and replays a dead letter", async () => {
    const page = await open("cron");
    await page.getByText("count notes").click();
    await control(page, "Runs").selectOption("script");
    await control(page, "Code").fill('return "counted";');
    await submit(dialog(page, "Edit count notes"), "Save");
    await button(page, "Run now").click();
    await row(dialog(page, "Runs of"), "counted").waitFor();
    await page.keyboard.press("Escape");

    await follow(page, "Webhooks");
    await page.getByText("On request").click();
    await control(page, "URL").fill((await control(page, "URL").inputValue()).replace("down", "up"));
    await submit(dialog(page, "Edit tell the shed"), "Save");
    await button(page, "Replay").click();
    await row(page, "tell the shed").getByText("success").waitFor();
    assert.deepEqual((await plinth.webhooks.list())[0]?.body, { open: true });

    await follow(page, "Workflows");
    await page.getByRole("table", { name: "Workflows" }).getByText("approval").click();
    await dialog(page, "approval").getByText("waitFor").first().waitFor();
    await page.keyboard.press("Escape");
    await row(page, "waiting").click();
    await control(page, "Payload").fill('"yes"');
    await button(page, "Send").click();
    await page.getByRole("figure", { name: "Result" }).getByText("yes").waitFor();
    await page.keyboard.press("Escape");

    await follow(page, "Consumer groups");
    await page.getByText("printers").click();
    await row(page, "Mend the fence").waitFor();
    await plinth.realtime.close();
    await button(row(page, "Mend the fence"), "Replay").click();
    await row(page, "Mend the fence").getByText("replaying").waitFor();
  });

  void it("searches by keywords and by likeness, and plots recall", async () => {
    const page = await open("search/notes");
    const results = page.getByRole("list", { name: "Results" }).getByRole("link");
    await control(page, "Query").fill("sunflower");
    await page.keyboard.press("Enter");
    assert.equal(await results.innerText(), "Order seeds");
    await button(page, "Find similar records").click();
    await results.nth(1).waitFor();
    assert.deepEqual(await results.allInnerTexts(), ["Mend the fence", "Water the ferns"]);

    await button(page, "Measure").click();
    await row(page, "ef 320").waitFor();
    assert.equal(await page.getByRole("img", { name: "Recall against" }).locator("circle").count(), 7);
  });

  void it("sets a partitioned index in the designer, and plots the curve that it measures", async () => {
    await plinth.settings.tables.create({ name: "points", columns: [{ name: "at", type: "vector" }] });
    const points = Array.from({ length: 1000 }, (_, index) => ({
      at: [1, 2, 3, 5].map((rate) => Math.cos(rate * index)),
    }));
    await plinth.collection("points").import(JSON.stringify(points));
    const page = await open("tables/points");
    await button(page, "Design").click();
    const column = page.getByRole("group", { name: "Column at" });
    await column.getByRole("button", { expanded: false }).click();
    await control(column, "Index").selectOption("ivf");
    await control(column, "Levels").selectOption("1");
    await control(column, "Lists").fill("12");
    await control(column, "Epsilon").fill("2.5");
    await submit(dialog(page, "Design points"), "Save");
    const { columns } = await plinth.settings.tables.get("points");
    const options = { metric: "cosine", index: "ivf", lists: 12, levels: 1, epsilon: 2.5 };
    assert.deepEqual(columns.find(({ name }) => name === "at")?.options, options);

    await page.goto(`${url}/#/default/search/points`);
    await page.getByText("As a shard measured itself").waitFor();
    await row(page.getByRole("table", { name: "Recall" }), "probes 1")
      .first()
      .waitFor();
  });

  void it("makes a token that works and an account that signs in, but not into the console", async () => {
    const page = await open("accounts/tokens");
    await button(page, "New token").click();
    await page.keyboard.type("a script\n");
    const token = await page.getByRole("figure", { name: "Token" }).innerText();
    assert.ok((await new Plinth(url, { token }).auth.me()).isAdmin);

    await follow(page, "Users");
    await button(page, "New record").click();
    await control(page, "email").fill("visitor@example.com");
    await control(page, "password").fill("a password of some length");
    await submit(dialog(page, "New record"), "Create");

    const stranger = await Visitor.of(browser);
    const entrance = await stranger.open("/");
    await control(entrance, "Email").fill("visitor@example.com");
    await control(entrance, "Password").fill("a password of some length");
    await entrance.keyboard.press("Enter");
    await entrance.getByText("The console is for admins only.").waitFor();
    await entrance.close();
    stranger.assertNoComplaints();
  });

  void it("shows a refusal and tries again, remembers the theme, and signs out every tab", async () => {
    const [page, other] = [await open("databases"), await open("databases")];
    await page.route(
      "**/api/migrations",
      (route) => route.fulfill({ status: 503, json: { code: "UNAVAILABLE", message: "A part is down." } }),
      { times: 1 },
    );
    await follow(page, "Migrations");
    await button(page.getByRole("alert").filter({ hasText: "A part is down." }), "Try again").click();
    await row(page, "add notes").waitFor();
    visitor.assertNoComplaints(503);

    await page.emulateMedia({ colorScheme: "dark" });
    await button(page, "Use the light theme").waitFor();
    await page.emulateMedia({ colorScheme: "light" });
    await button(page, "Use the dark theme").click();
    await page.reload();
    await row(page, "add notes").waitFor();
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(25, 27, 29)");

    await button(page, "Sign out").click();
    await other.getByRole("heading", { name: "Sign in" }).waitFor();
  });
}
