import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, afterEach, it } from "node:test";
import type { Locator, Page } from "playwright-core";
import { admin, adminClient, button, control, dialog, gridShows, row, submit, url, type Visitor } from "./browser";

const BOOKS = "title,pages,author\nSalt and Slate,212,1\nThe Long Orchard,340,1\nWinter Ferries,98,\n";
const ONE_PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==";

async function addColumn(designer: Locator, name: string, type: string): Promise<void> {
  await button(designer, "Add column").click();
  await designer.page().keyboard.type(name);
  await control(designer.getByRole("group", { name: `Column ${name}` }), "Type").selectOption(type);
}

/** Each step goes on from the last. */
export function firstSteps(visitor: Visitor): void {
  let page: Page;
  afterEach(() => visitor.assertNoComplaints());
  after(() => visitor.finish());

  void it("installs", async () => {
    page = await visitor.open("/installer");
    await control(page, "Email").fill(admin.email);
    await control(page, "Password").fill(admin.password);
    await control(page, "Password again").fill("something else");
    await page.keyboard.press("Enter");
    await page.getByText("The two passwords differ.").waitFor();

    await control(page, "Password again").fill(admin.password);
    await page.keyboard.press("Enter");
    await page.getByText("No tables yet").waitFor();
    assert.equal(page.url(), `${url}/`);
  });

  void it("designs two related tables", async () => {
    const designer = dialog(page, "New table");
    await button(page, "New table").click();
    await control(designer, "Table name").fill("authors");
    await addColumn(designer, "name", "varchar");
    await submit(designer, "Create");

    await button(page, "New table").click();
    await control(designer, "Table name").fill("books");
    await addColumn(designer, "title", "varchar");
    await addColumn(designer, "pages", "int");
    await addColumn(designer, "cover", "file");
    await button(designer, "Add relation").click();
    await page.keyboard.type("author");
    await control(designer, "Target table").selectOption("authors");
    await submit(designer, "Create");

    await page.getByText("No records yet").waitFor();
    const { relations } = await (await adminClient()).settings.tables.get("books");
    assert.deepEqual(
      relations.map(({ propertyName, type, targetTable }) => [propertyName, type, targetTable]),
      [["author", "many-to-one", "authors"]],
    );
  });

  void it("creates a record", async () => {
    await page.getByRole("link", { name: "authors" }).click();
    await page.getByRole("heading", { name: "authors" }).waitFor();
    await button(page, "New record").click();
    await page.keyboard.type("Anonymous");
    await page.keyboard.press("Enter");
    await gridShows(page, ["Anonymous"]);
  });

  void it("imports a CSV, after naming the fault in a bad one", async () => {
    await page.getByRole("link", { name: "books" }).click();
    await page.getByRole("heading", { name: "books" }).waitFor();
    await button(page, "Import").click();
    const form = dialog(page, "Import into books");
    const choose = (text: string) =>
      form
        .locator("input[type=file]")
        .setInputFiles({ name: "books.csv", mimeType: "text/csv", buffer: Buffer.from(text) });

    await choose(BOOKS.replace("340", "many"));
    await button(form, "Import").click();
    await form.getByRole("alert").filter({ hasText: "Line 3" }).waitFor();
    visitor.assertNoComplaints(400);

    await choose(BOOKS);
    await button(form, "Import").click();
    await form.waitFor({ state: "detached" });
    await gridShows(page, ["Salt and Slate", "The Long Orchard", "Winter Ferries"]);
    await row(page, "Salt and Slate").getByRole("link", { name: "Anonymous" }).waitFor();
  });

  void it("edits a record, and sees it change in a second tab", async () => {
    const second = await visitor.open("/#/default/tables/books");
    await second.getByText("Live", { exact: true }).waitFor();
    await row(second, "Winter Ferries").waitFor();
    // Without this, coming to the front could be what reads the records again.
    await second.evaluate(() =>
      document.addEventListener("visibilitychange", (event) => event.stopPropagation(), true),
    );

    await page.bringToFront();
    await page.getByText("Winter Ferries").click();
    const form = dialog(page, "Edit record of books");
    await control(form, "title").fill("Summer Ferries");
    await button(form.getByRole("group", { name: "author" }), "Choose").click();
    await row(dialog(page, "Choose from authors"), "Anonymous").click();
    await submit(form, "Save");

    await row(second, "Summer Ferries").getByRole("link", { name: "Anonymous" }).waitFor();
    await second.close();
  });

  void it("searches, filters, sorts and exports", async () => {
    await page.keyboard.press("/");
    await page.keyboard.type("orchard");
    await gridShows(page, ["The Long Orchard"]);
    await control(page, "Search records").clear();

    await control(page, "Filter").fill("pages > 100");
    await page.keyboard.press("Enter");
    await button(page, "pages").click();
    await button(page, "pages").click();
    await gridShows(page, ["The Long Orchard", "Salt and Slate"]);

    await button(page, "Export").click();
    const [file] = await Promise.all([page.waitForEvent("download"), submit(dialog(page, "Export books"), "Export")]);
    assert.match(
      await readFile(await file.path(), "utf8"),
      /^id,title.*\s+2,The Long Orchard.*\s+1,Salt and Slate.*\s*$/,
    );
    await page.getByRole("link", { name: "books" }).click();
  });

  void it("drops a column through the confirm dialog, and not without it", async () => {
    const { tables } = (await adminClient()).settings;
    const hasPages = async () => (await tables.get("books")).columns.some(({ name }) => name === "pages");
    const [designer, question] = [dialog(page, "Design books"), dialog(page, "This change can lose data")];
    await button(page, "Design").click();
    await button(designer.getByRole("group", { name: "Column pages" }), "Remove").click();

    await button(designer, "Save").click();
    await question.getByText("the data of 3 rows").waitFor();
    await question.getByText("The column pages, with all its values").waitFor();
    await submit(question, "Cancel");
    assert.ok(await hasPages());

    await button(designer, "Save").click();
    await submit(question, "Apply the change");
    await button(page, "pages").waitFor({ state: "detached" });
    await designer.waitFor({ state: "detached" });
    assert.ok(!(await hasPages()));
    visitor.assertNoComplaints(422);
  });

  void it("uploads a file, and shows it in a record", async () => {
    await page.getByRole("link", { name: "Files" }).click();
    await page.getByText("No files here yet").waitFor();
    await page
      .locator("input[type=file]")
      .setInputFiles({ name: "über cover.png", mimeType: "image/png", buffer: Buffer.from(ONE_PIXEL, "base64") });
    await page.getByRole("button", { name: "über cover.png" }).waitFor();

    await page.goto(`${url}/#/default/tables/books?record=1`);
    const form = dialog(page, "Edit record of books");
    await button(form.getByRole("group", { name: "cover" }), "Choose").click();
    await row(dialog(page, "Choose from"), "über cover.png").click();
    await submit(form, "Save");
    await row(page, "Salt and Slate")
      .locator("img")
      .evaluate((image: HTMLImageElement) => image.decode());
  });
}
