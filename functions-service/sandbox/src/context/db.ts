// ctx.db
import type { Ask } from "../run.ts";
import type { Attempt, Transactions } from "./transactions.ts";

/** @param attempt the one whose callback is given this object */
export function database(ask: Ask, transactions: Transactions, asAdmin = false, attempt?: Attempt): object {
  return {
    asAdmin: () => database(ask, transactions, true, attempt),
    transaction(callback: (db: object) => unknown) {
      if (typeof callback !== "function") return Promise.reject(new TypeError("ctx.db.transaction takes a function"));
      return transactions.run((opened) => callback(database(ask, transactions, asAdmin, opened)), attempt);
    },
    collection(table: string) {
      const caller = (kind: "read" | "write") => (operation: string, parts: object) =>
        transactions.inTurn(kind, () => ask("$db", { operation, table, asAdmin, ...parts }), attempt);
      const read = caller("read");
      const write = caller("write");
      return {
        getList: (page?: number | object, perPage?: number, options?: object) =>
          read("LIST", { options: typeof page === "object" ? page : { ...options, page, perPage } }),
        getOne: (id: unknown, options?: object) => read("GET", { id, options }),
        getFirst: (filter?: unknown, options?: object) => read("FIRST", { filter, options }),
        search: (body: unknown) => read("SEARCH", { values: body }),
        aggregate: (options?: object) => read("AGGREGATE", { options }),
        create: (values: unknown, options?: object) => write("CREATE", { values, options }),
        update: (id: unknown, values: unknown, options?: object) => write("UPDATE", { id, values, options }),
        upsert: (values: unknown, options?: object) => write("UPSERT", { values, options }),
        delete: (id: unknown) => write("DELETE", { id }),
        updateWhere: (filter: unknown, values: unknown) => write("UPDATE_WHERE", { filter, values }),
        deleteWhere: (filter: unknown) => write("DELETE_WHERE", { filter }),
      };
    },
  };
}
