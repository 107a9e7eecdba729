// Compiled against what `plinth types` writes for snapshot.json, in a folder where the packed client is installed; then run.
import assert from "node:assert/strict";
import { type ExactNumber, Plinth } from "plinth-sdk";
import type { ShopItemsRecord, Tables } from "./tables.mjs";

type Same<One, Other> = (<T>() => T extends One ? 1 : 2) extends <T>() => T extends Other ? 1 : 2 ? true : false;
const same = <One, Other>(proof: Same<One, Other>) => proof;

same<ShopItemsRecord["id"], number | ExactNumber>(true);
same<ShopItemsRecord["title"], string>(true);
same<ShopItemsRecord["size"], "small" | '"large"' | null>(true);
same<ShopItemsRecord["colours"], ("red" | "blue")[] | null>(true);
same<ShopItemsRecord["cost"], number | null | undefined>(true);
same<ShopItemsRecord["maker"], number>(true);
same<ShopItemsRecord["fans"], string[]>(true);
same<Tables["shop_items"]["record"]["class"], boolean | null>(true);

const plinth = new Plinth<Tables>(process.env.PLINTH_URL ?? "");
await plinth.auth.login(process.env.PLINTH_EMAIL ?? "", process.env.PLINTH_PASSWORD ?? "");
const items = plinth.collection("shop items");

const item = await items.create({ title: "Kettle", maker: { name: "Acme" }, soldAt: new Date(0), "unit price": "9.5" });
const expected: ShopItemsRecord = {
  id: 1,
  title: "Kettle",
  "unit price": 9.5,
  stock: 0,
  size: null,
  colours: null,
  soldAt: item.soldAt,
  serial: null,
  cost: null,
  extra: null,
  maker: 1,
  fans: [],
  createdAt: item.createdAt,
  updatedAt: item.updatedAt,
};
assert.deepEqual(item, expected);
assert.equal((await items.update(item.id, { "stock+": 2, look: new Float32Array([1, 0]) })).stock, 2);
const maker = await plinth.collection("производители").getOne(item.maker, { expand: "items" });
assert.equal(maker.expand?.items?.[0]?.title, "Kettle");
await plinth.batch().create("2024", { day: "2024-02-29" }).send();

export async function mistakes() {
  // @ts-expect-error There is no such table.
  plinth.collection("shop item");
  // @ts-expect-error The maker is required.
  await items.create({ title: "Pan" });
  // @ts-expect-error That is not among the choices.
  await items.update(1, { size: "huge" });
  // @ts-expect-error It cannot be updated.
  await items.update(1, { serial: "…" });
  // @ts-expect-error It cannot be null.
  plinth.batch().update("shop items", 1, { title: null });
  // @ts-expect-error A record that leaves has only its key.
  await items.subscribe(({ record }) => record.title.length);
  await items.subscribe(({ action, record }) => action !== "leave" && record.title.length);
}
