import assert from "node:assert/strict";
import { afterEach, before, it } from "node:test";
import type { Locator } from "playwright-core";
import { ExactNumber, type Plinth } from "plinth-sdk";
import { adminClient, button, control, dialog, row, submit, type Visitor } from "./browser";

const group = (within: Locator, name: string) => within.getByRole("group", { name, exact: true });
const showTab = (within: Locator, name: string) => within.getByRole("tab", { name }).click();

export function designing(visitor: Visitor): void {
  let plinth: Plinth;
  before(async () => {
    plinth = (await adminClient()).withDatabase("shop");
  });
  afterEach(() => visitor.finish(422));

  void it("makes a database, and a table in it from a file", async () => {
    const page = await visitor.open("/#/default/databases");
    await button(page, "New database").click();
    await page.keyboard.type("shop");
    await submit(dialog(page, "New database"), "Save");
    await control(page, "Database").selectOption("shop");
    await page.getByRole("link", { name: "Tables" }).and(page.locator("[href*=shop]")).click();

    await button(page, "Table from a file").click();
    await page
      .locator("input[type=file]")
      .setInputFiles({ name: "stock list.csv", mimeType: "text/csv", buffer: Buffer.from("item,left\nrope,4\n") });
    await submit(dialog(page, "Table from a file"), "Import");
    await row(page, "rope").waitFor();
    assert.equal((await plinth.collection("stock_list").getOne(1)).left, 4);
  });

  void it("renames a column without losing it, and sets indexes, rules, views and search at once", async () => {
    const { tables } = plinth.settings;
    const serial = { name: "serial", type: "bigint", defaultValue: new ExactNumber("9007199254740993") } as const;
    const { columns } = await tables.get("stock_list");
    const before = await tables.update("stock_list", {
      columns: [...columns.filter((column) => !column.timestampOf), serial],
      uniques: [["item"]],
      indexes: [["left"]],
      viewRule: "item != ''",
    });
    const page = await visitor.open("/#/shop/diagram");
    await button(page, "Design stock_list").click();
    const designer = dialog(page, "Design stock_list");

    await control(designer, "Table name").fill("stock");
    await control(group(designer, "Column item"), "Name").fill("product");
    await showTab(designer, "Indexes");
    await control(designer.getByRole("region", { name: "Indexes" }), "Add a field").selectOption("product");
    await showTab(designer, "Rules");
    await control(group(designer, "List"), "Who").selectOption("condition");
    await control(group(designer, "List"), "Condition").fill("left > 0");
    await control(group(designer, "Create"), "Who").selectOption("condition");
    await control(group(designer, "Create"), "Condition").clear();
    await showTab(designer, "Views");
    await button(designer, "Add view").click();
    await page.keyboard.type("scarce");
    await control(designer, "Filter").fill("left < 5");
    await showTab(designer, "Options");
    await control(designer, "Add a field").selectOption("product");
    await submit(designer, "Save");

    const after = await tables.get("stock");
    assert.deepEqual(after, {
      ...before,
      name: "stock",
      columns: before.columns.map((column) => (column.name === "item" ? { ...column, name: "product" } : column)),
      uniques: [["product"]],
      indexes: [["left", "product"]],
      listRule: "left > 0",
      viewRule: "product != ''",
      views: [{ ...after.views[0], slug: "scarce", filter: "left < 5" }],
      search: { fields: ["product"], language: "english" },
    });
    await control(page, "View").selectOption("scarce");
    await row(page.getByRole("table", { name: "View scarce" }), "rope").waitFor();
  });

  void it("generates a migration, exports it, and applies and rolls it back elsewhere", async () => {
    const page = await visitor.open("/#/shop/migrations");
    await button(page, "Generate").click();
    await dialog(page, "Generate").getByText("createTables").waitFor();
    await control(page, "Name").fill("add stock");
    await submit(dialog(page, "Generate"), "Save");
    const [archive] = await Promise.all([page.waitForEvent("download"), button(page, "Export all").click()]);
    const file = `${await archive.path()}.zip`;
    await archive.saveAs(file);

    await plinth.settings.databases.create({ name: "branch" });
    const hasStock = async () =>
      (await plinth.withDatabase("branch").settings.tables.list()).some(({ name }) => name === "stock");
    await page.goto(page.url().replace("shop", "branch"));
    await page.getByText("No migrations yet").waitFor();
    await page.locator("input[type=file]").setInputFiles(file);
    await button(page, "Apply").click();
    await button(page, "Roll back").click();
    assert.ok(await hasStock());
    await submit(dialog(page, "This change can lose data"), "Roll it back");
    await row(page, "pending").waitFor();
    assert.ok(!(await hasStock()));
  });
}
