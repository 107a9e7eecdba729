import Stripe from "stripe";
import type { Context } from "./context.js";

export default async function (ctx: Context) {
  const signature = ctx.request.headers.get("stripe-signature") ?? "";
  const event = await Stripe.webhooks
    .constructEventAsync(await ctx.request.text(), signature, ctx.env.CLIENTS_SIGNING_SECRET ?? "")
    .catch(() => ctx.fail(400, "The signature is wrong."));
  return { received: event.id };
}
