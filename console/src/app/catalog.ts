import { queryOptions, useQuery } from "@tanstack/react-query";
import type { Plinth, Table } from "plinth-sdk";
import { queryClient, useServer } from "./queries";
import { server, usePlinth } from "./server";

const FRESH_MS = 5000;

export function tablesQuery(plinth: Plinth) {
  return queryOptions({
    queryKey: [plinth.database, "tables"],
    queryFn: async () => (await plinth.settings.tables.list()).sort((one, other) => one.name.localeCompare(other.name)),
    staleTime: FRESH_MS,
  });
}

/** The tables of the present database, and the system tables, by name. */
export function useTables() {
  return useQuery(tablesQuery(usePlinth()));
}

export function useOwnTables(): Table[] {
  return useTables().data?.filter((table) => !table.isSystem) ?? [];
}

/** Waits until the pages know of a table that was made, changed or dropped. */
export function reloadTables(plinth: Plinth): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: tablesQuery(plinth).queryKey });
}

export function useDatabases() {
  return useServer(["databases"], (_, call) => server.settings.databases.list(call));
}

export function useRoleNames(): string[] {
  const roles = useServer(["roles"], (plinth, call) => plinth.roles.getFullList({ ...call, sort: "name" }));
  return roles.data?.map((role) => role.name) ?? [];
}
