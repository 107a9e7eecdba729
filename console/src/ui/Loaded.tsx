import type { UseQueryResult } from "@tanstack/react-query";
import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { Problem } from "./Notice";

export function Loading() {
  return (
    <div className="loading" role="status">
      <LoaderCircle className="spinning" /> Loading…
    </div>
  );
}

/** A query's data once it is there. If a refresh fails, what was shown stays, so that no open form is lost. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}) {
  return (
    <>
      <Problem error={query.error} retry={() => void query.refetch()} />
      {query.data === undefined ? !query.error && <Loading /> : children(query.data)}
    </>
  );
}
