import { useEffect, useRef } from "react";

/** Gives the means to make a signal for some work, which is aborted when the component goes. */
export function useAbortOnClose(): () => AbortSignal {
  const latest = useRef<AbortController>(null);
  useEffect(() => () => latest.current?.abort(), []);
  return () => (latest.current = new AbortController()).signal;
}
