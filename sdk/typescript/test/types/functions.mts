// Compiled as usage.mts is. Each @ts-expect-error fails the compilation unless the next line is refused.
import type {
  AfterHookContext,
  BeforeHookContext,
  CronContext,
  ExactDecimal,
  RouteContext,
  WorkflowContext,
} from "plinth-sdk/server";
import type { Tables } from "./tables.mjs";

type Same<One, Other> = (<T>() => T extends One ? 1 : 2) extends <T>() => T extends Other ? 1 : 2 ? true : false;
const same = <One, Other>(proof: Same<One, Other>) => proof;

declare module "plinth-sdk/server" {
  interface Env {
    readonly STRIPE_KEY: string;
  }
}

export async function route(ctx: RouteContext<Tables, "id">): Promise<Response> {
  const items = ctx.db.collection("shop items");
  const item = await items.getOne(ctx.params.id, { expand: "maker" });
  same<typeof item.id, number | bigint | ExactDecimal>(true);
  same<typeof item.size, "small" | '"large"' | null>(true);
  same<typeof ctx.env.STRIPE_KEY, string>(true);
  same<typeof ctx.env.OTHER, string | undefined>(true);
  await items.update(item.id, { "unit price": item["unit price"], "stock+": -1, soldAt: new Date(), look: [1, 0] });
  await items.upsert({ title: "Pan", maker: { name: item.expand?.maker?.name ?? "" } }, { onConflict: ["title"] });
  const stock = await ctx.db.transaction(async (db) => (await db.asAdmin().collection("shop items").getOne(1)).stock);
  same<typeof stock, number>(true);
  ctx.log((await items.search({ vector: [1, 0], limit: 3 })).results[0].record.title);
  if (ctx.user === null) ctx.fail(401, "Sign in.");
  await ctx.mail.send({ to: ctx.user.email, subject: "Thanks", text: await ctx.request.text() });
  const answer = await ctx.fetch("https://example.com", { method: "POST", body: { item } });
  ctx.log(answer.ok, await answer.json());
  const file = await ctx.files.asAdmin().put(await fetch(answer.url), { filename: "receipt.pdf" });
  await ctx.files.put(new Uint8Array(1));
  return ctx.query.link ? Response.redirect((await ctx.files.sign(file.id)).url, 302) : ctx.files.get(file.id);
}

export async function mistakes(ctx: RouteContext<Tables, "id">) {
  const items = ctx.db.collection("shop items");
  // @ts-expect-error There is no such table.
  ctx.db.collection("shop item");
  // @ts-expect-error There is no such field.
  ctx.log((await items.getOne(1)).titel);
  // @ts-expect-error Nor can it be written.
  await items.create({ title: "Pan", maker: 1, stok: 1 });
  // @ts-expect-error The maker is required.
  await items.upsert({ title: "Pan" });
  // @ts-expect-error That is not among the choices.
  await items.updateWhere("stock = 0", { size: "huge" });
  // @ts-expect-error A transaction knows the tables too.
  await ctx.db.transaction((db) => db.collection("shop items").update(1, { stock: true }));
  // @ts-expect-error Nothing may match.
  ctx.log((await items.getFirst("stock = 0")).title);
  // @ts-expect-error The path has no such segment.
  ctx.log(ctx.params.slug);
  // @ts-expect-error Secrets cannot be set.
  ctx.env.OTHER = "";
  // @ts-expect-error A mail needs text or HTML.
  await ctx.mail.send({ to: "ann@example.com", subject: "Hello" });
  // @ts-expect-error Only the global fetch gives a Response.
  await ctx.files.put(await ctx.fetch("https://example.com"));
  // @ts-expect-error An object is no file.
  await ctx.files.put({ title: "Pan" });
}

export function beforeCreate(ctx: BeforeHookContext<Tables, "shop items", "create">) {
  same<typeof ctx.previous, null>(true);
  same<typeof ctx.record.title, string | undefined>(true);
  ctx.record.stock = 1;
  // @ts-expect-error It is a number.
  ctx.record.stock = "many";
  // @ts-expect-error There is no such field.
  ctx.record.stok = 1;
  // @ts-expect-error Only a route has a request.
  ctx.log(ctx.request);
}

export function afterUpdate(ctx: AfterHookContext<Tables, "shop items", "update">) {
  ctx.log(ctx.record.stock - ctx.previous.stock);
  // @ts-expect-error The write has been made.
  ctx.record.stock = 1;
}

export async function withoutTableTypes(ctx: CronContext, hook: BeforeHookContext) {
  hook.record.anything = (await ctx.db.collection("anything").create({ name: ctx.job.name })).id;
}

export async function workflow(ctx: WorkflowContext<Tables, { item: number }>) {
  const item = await ctx.step("load", () => ctx.db.collection("shop items").getOne(ctx.input.item), { retries: 1 });
  same<typeof item.title, string>(true);
  const stamp = await ctx.step("stamp", ({ key }) => ({ key, at: new Date() }));
  same<typeof stamp, { key: string; at: string }>(true);
  await ctx.sleep("cool off", "10m");
  // @ts-expect-error That is no time.
  await ctx.sleep("cool off", "soon");
  // @ts-expect-error The input has no such key.
  await ctx.task("render", ctx.input.order);
}
