// ctx.db
import type { Ask } from "../run.ts";

export function database(ask: Ask, asAdmin: boolean): object {
  return {
    asAdmin: () => database(ask, true),
    collection(table: string) {
      const call = (operation: string, parts: object) => ask("$db", { operation, table, asAdmin, ...parts });
      return {
        getList: (page?: number | object, perPage?: number, options?: object) =>
          call("LIST", { options: typeof page === "object" ? page : { ...options, page, perPage } }),
        getOne: (id: unknown, options?: object) => call("GET", { id, options }),
        create: (values: unknown, options?: object) => call("CREATE", { values, options }),
        update: (id: unknown, values: unknown, options?: object) => call("UPDATE", { id, values, options }),
        delete: (id: unknown) => call("DELETE", { id }),
      };
    },
  };
}
