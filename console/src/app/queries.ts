import { keepPreviousData, QueryClient, useQuery, type UseQueryOptions } from "@tanstack/react-query";
import type { Plinth } from "plinth-sdk";
import { usePlinth } from "./server";

const LONGEST_WAIT_MS = 1500;

/** For what changes by itself and sends no events. It rests while the tab is hidden. */
export const POLLED = { refetchInterval: 2000 };

/** The last page stays until the next has come. */
export const PAGED = { placeholderData: keepPreviousData };

// A server on this machine can be reached while the browser thinks that it is offline.
export const queryClient = new QueryClient({
  defaultOptions: { queries: { retry: false, networkMode: "always" }, mutations: { networkMode: "always" } },
});

/** Reads something in the present database. `key` names it, with everything that it depends on. */
export function useServer<Data>(
  key: unknown[],
  read: (plinth: Plinth, call: { signal: AbortSignal }) => Promise<Data>,
  options?: Omit<UseQueryOptions<Data>, "queryKey" | "queryFn">,
) {
  const plinth = usePlinth();
  return useQuery({
    queryKey: [plinth.database, ...key],
    queryFn: ({ signal }) => read(plinth, { signal }),
    ...options,
  });
}

export function refresh(plinth: Plinth, key: unknown[]): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: [plinth.database, ...key] });
}

/** After a change: reads again all that is on the screen, but does not wait for what is slow. */
export async function refreshAll(): Promise<void> {
  await Promise.race([queryClient.invalidateQueries(), new Promise((resolve) => setTimeout(resolve, LONGEST_WAIT_MS))]);
}
