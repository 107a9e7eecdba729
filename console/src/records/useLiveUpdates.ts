import { useEffect, useEffectEvent, useState, useSyncExternalStore } from "react";
import { refresh } from "../app/queries";
import { usePlinth } from "../app/server";

const GATHER_MS = 250;
const FLOOD_EVENTS = 1000;
const REST_MS = 3000;

/**
 * Reads the queries under `key` again when the table changes, one reading at a time. During a flood, such as an import,
 * it leaves and comes back later, which skips the events. Says whether it is listening.
 */
export function useLiveUpdates(table: string, key: unknown[]): boolean {
  const plinth = usePlinth();
  const { realtime } = plinth;
  const [attempt, setAttempt] = useState(0);
  const [subscribed, setSubscribed] = useState(false);
  const connection = useSyncExternalStore(
    (listener) => realtime.onStateChange(listener),
    () => realtime.state,
  );
  const reread = useEffectEvent(() => refresh(plinth, key));

  useEffect(() => {
    const listening = new AbortController();
    let unread = 0;
    let reading = false;
    let rest: ReturnType<typeof setTimeout> | undefined;

    function comeBackLater() {
      if (listening.signal.aborted) return;
      listening.abort();
      setSubscribed(false);
      rest = setTimeout(() => setAttempt(attempt + 1), REST_MS);
    }

    async function catchUp() {
      reading = true;
      while (unread > 0 && !listening.signal.aborted) {
        await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
        unread = 0;
        await reread();
      }
      reading = false;
    }

    function changed() {
      if (++unread > FLOOD_EVENTS) comeBackLater();
      else if (!reading) void catchUp();
    }

    plinth
      .collection(table)
      .subscribe(changed, { signal: listening.signal, onGap: changed, onError: comeBackLater })
      .then(() => {
        setSubscribed(true);
        // Something may have been written between the first reading and now.
        changed();
      }, comeBackLater);

    return () => {
      listening.abort();
      clearTimeout(rest);
    };
  }, [plinth, table, attempt]);

  return subscribed && connection === "open";
}
