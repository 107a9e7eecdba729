// What a before-hook does to ctx.record.
import type { Context } from "./context.ts";

const fingerprint = (value: unknown) => (typeof value === "object" && value !== null ? [JSON.stringify(value)] : value);

const same = (one: unknown, other: unknown) =>
  one === other || (Array.isArray(one) && Array.isArray(other) && one[0] === other[0]);

/** Gives a function that tells how the record differs from what it is now. */
export function watchRecord(ctx: Context): () => { set: object; removed: string[] } {
  const before = new Map(Object.entries(ctx.record as Context).map(([field, value]) => [field, fingerprint(value)]));
  return () => {
    if (typeof ctx.record !== "object" || ctx.record === null || Array.isArray(ctx.record)) {
      throw new TypeError("ctx.record must stay an object");
    }
    const record = ctx.record as Context;
    const changed = Object.entries(record).filter(([field, value]) => !same(before.get(field), fingerprint(value)));
    const removed = [...before.keys()].filter((field) => !Object.hasOwn(record, field) || record[field] === undefined);
    return { set: Object.fromEntries(changed), removed };
  };
}
