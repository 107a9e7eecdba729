import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { afterEach, before, it } from "node:test";
import { promisify } from "node:util";
import { ExactNumber, stringifyJson, type Plinth } from "plinth-sdk";
import { adminClient, button, control, dialog, gridShows, row, submit, type Visitor } from "./browser";

const MARKUP = '<img src="/planted" onerror="alert(1)"><b class="planted">bold</b> &amp;';
const BIG = "9007199254740993";

export function records(visitor: Visitor): void {
  let plinth: Plinth;
  before(async () => {
    const client = await adminClient();
    await client.settings.databases.create({ name: "records" });
    plinth = client.withDatabase("records");
  });
  afterEach(() => visitor.finish());

  void it("keeps big integers and decimals exact", async () => {
    await plinth.settings.tables.create({
      name: "ledger",
      columns: [
        { name: "id", type: "bigint", isPrimary: true },
        { name: "count", type: "bigint" },
        { name: "amount", type: "decimal", options: { precision: 24, scale: 5 } },
        { name: "extra", type: "json" },
        { name: "at", type: "datetime" },
      ],
    });
    const big = new ExactNumber(BIG);
    await plinth.collection("ledger").create({
      id: big,
      count: big,
      amount: "123456789123456.12345",
      extra: { big },
      at: "2030-01-31T12:00:00.123456Z",
    });
    const page = await visitor.open("/#/records/tables/ledger");
    await page.getByText("123456789123456.12345").click();

    const form = dialog(page, "Edit record");
    assert.equal(await control(form, "count").inputValue(), BIG);
    await control(form, "count").fill("9223372036854775807");
    await control(form, "amount").fill("1234567891234567891.00001");
    await control(form, "extra").press("Control+Home");
    await page.keyboard.press("End");
    await page.keyboard.insertText('"small": 0.10000000000000000001,');
    await submit(form, "Save");

    const { count, amount, extra, at } = await plinth.collection("ledger").getOne(BIG);
    assert.equal(
      stringifyJson([count, amount, at]),
      '[9223372036854775807,1234567891234567891.00001,"2030-01-31T12:00:00.123456Z"]',
    );
    assert.deepEqual(extra, { big, small: new ExactNumber("0.10000000000000000001") });
    await gridShows(page, ["1234567891234567891.00001"]);
  });

  void it("saves every other type, and only the fields that were edited", async () => {
    const types = ["boolean", "date", "timestamp", "float", "text", "uuid"] as const;
    await plinth.settings.tables.create({
      name: "kinds",
      columns: [
        ...types.map((type) => ({ name: type, type })),
        { name: "enum", type: "enum", options: ["a", "b"] },
        { name: "choices", type: "array-select", options: ["a", "b"] },
        { name: "vector", type: "vector", options: { dimensions: 2 } },
      ],
      relations: [{ propertyName: "friends", type: "many-to-many", targetTable: "user_definition" }],
    });
    const typed = {
      date: "2030-01-31",
      timestamp: "2030-01-31T12:30:15",
      float: "-.5",
      text: " two\nlines ",
      vector: "[1, 0.5]",
    };
    const page = await visitor.open("/#/records/tables/kinds");
    await button(page, "New record").click();
    const form = dialog(page, "record of kinds");
    for (const [name, text] of Object.entries(typed)) await control(form, name).fill(text);
    for (const [name, choice] of Object.entries({ boolean: "false", enum: "b", Add: "a" }))
      await control(form, name).selectOption(choice);
    await button(form, "Choose").click();
    await row(dialog(page, "Choose from"), "admin@").click();
    await submit(dialog(page, "Choose from"), "Done");
    await submit(form, "Create");

    const expected = {
      ...{
        boolean: false,
        date: typed.date,
        timestamp: "2030-01-31T12:30:15.000Z",
        float: -0.5,
        text: typed.text,
        uuid: null,
      },
      ...{ enum: "b", choices: ["a"], vector: [1, 0.5], friends: [plinth.auth.user?.id] },
    };
    const stored = () => plinth.collection("kinds").getOne(1, { fields: Object.keys(expected) });
    assert.deepEqual(await stored(), expected);

    await page.getByText(typed.date).first().click();
    await control(form, "float").clear();
    await plinth.collection("kinds").update(1, { text: "from elsewhere" });
    await submit(form, "Save");
    assert.deepEqual(await stored(), { ...expected, float: null, text: "from elsewhere" });
  });

  void it("never renders text as HTML", async () => {
    await plinth.settings.tables.create({
      name: "markup",
      description: MARKUP,
      columns: [
        { name: "title", type: "varchar" },
        { name: "rich", type: "richtext" },
        { name: "<i>json", type: "json" },
      ],
      relations: [{ propertyName: "parent", type: "many-to-one", targetTable: "markup" }],
      search: { fields: ["title", "rich"] },
    });
    const values = { title: MARKUP, rich: MARKUP, "<i>json": [MARKUP] };
    await plinth.collection("markup").create({ ...values, parent: values });
    const page = await visitor.open("/#/records/tables/markup");
    const showsText = async (within: ReturnType<typeof row>) => {
      await within.getByText(MARKUP, { exact: true }).first().waitFor();
      assert.equal(await page.locator(".planted, img[src='/planted'], i").count(), 0);
    };

    await showsText(page.getByRole("row").getByRole("link"));
    await page.getByRole("row").last().press("Enter");
    await button(dialog(page, "Edit record"), "Choose").click();
    await showsText(dialog(page, "Choose from"));

    await page.goto(page.url().replace(/tables.*/, "search/markup"));
    await control(page, "Query").fill("bold");
    await page.keyboard.press("Enter");
    await page.locator("mark").first().waitFor();
    await showsText(page.getByRole("list", { name: "Results" }));
  });

  void it("is worked by keyboard, and asks before it loses anything", async () => {
    await plinth.collection("chores").import("task\nsweep\ndust\nmop\n", { create: true });
    const page = await visitor.open("/#/records/tables/ledger");
    await page.getByRole("link", { name: "chores" }).waitFor();
    await page.keyboard.press("Control+k");
    await page.keyboard.type("chor\n");
    await row(page, "sweep").press("ArrowDown");
    await page.keyboard.press("Enter");
    await control(page, "task").fill("polish");
    await page.keyboard.press("Escape");
    await submit(dialog(page, "Discard your changes?"), "Discard");
    await dialog(page, "Edit record").waitFor({ state: "detached" });

    for (const key of ["Space", "ArrowDown", "Space"]) await page.keyboard.press(key);
    await button(page, "Delete 2 records").click();
    await submit(dialog(page, "Delete 2 records?"), "Delete");
    await gridShows(page, ["sweep"]);
  });

  void it("catches up after a flood of events", async () => {
    const page = await visitor.open("/#/records/tables/chores");
    await page.getByText("Live", { exact: true }).waitFor();
    await plinth.collection("chores").import(`task\n${"rake\n".repeat(2999)}`);
    await page.getByText("3,000 records").waitFor();
    await page.getByText("Live", { exact: true }).waitFor();
  });

  void it("shows calls that work as they are, whatever the names", async () => {
    const name = "it's $HOME";
    await plinth.settings.tables.create({
      name,
      columns: [{ name: "unit price", type: "decimal", isNullable: false }],
    });
    const page = await visitor.open(`/#/records/tables/${encodeURIComponent(name)}?filter=\`unit price\` != '7'`);
    await button(page, "API").click();
    const runners = {
      curl: (call: string) =>
        promisify(execFile)("sh", ["-c", `${call} --fail --noproxy '*'`], {
          env: { ...process.env, TOKEN: plinth.auth.token },
        }),
      GraphQL: async (query: string) =>
        assert.deepEqual(Object.keys(await plinth.send<object>("POST", "/graphql", { body: { query } })), ["data"]),
    };

    for (const [style, run] of Object.entries(runners)) {
      await plinth.collection(name).create({ id: 1, "unit price": 5 });
      await page.getByRole("tab", { name: style }).click();
      for (const action of ["List", "View", "Create", "Update", "Delete"])
        await run(await page.getByRole("figure", { name: action }).innerText());
    }
    assert.deepEqual(
      (await plinth.collection(name).getFullList()).map(({ id }) => id),
      [2, 3],
    );
  });
}
