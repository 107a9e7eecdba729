import { Plinth, type Account } from "plinth-sdk";
import { createContext, use, useSyncExternalStore } from "react";

/** The client of the default database, on the server that sent this page. */
export const server = new Plinth(".", { storage: localStorage });

const clients = new Map([[server.database, server]]);

export function clientOf(database: string): Plinth {
  const client = clients.get(database) ?? server.withDatabase(database);
  clients.set(database, client);
  return client;
}

export const PlinthContext = createContext(server);

/** The client of the database that the user is in. */
export function usePlinth(): Plinth {
  return use(PlinthContext);
}

const watchAccount = (listener: () => void) => server.auth.onChange(listener);

export function useAccount(): Account | null {
  return useSyncExternalStore(watchAccount, () => server.auth.user);
}
