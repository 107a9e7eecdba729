import type { UseQueryResult } from "@tanstack/react-query";
import type { Page } from "plinth-sdk";
import type { ReactNode } from "react";
import { Loaded } from "./Loaded";
import { Pager } from "./Pager";

interface Props<Item> {
  query: UseQueryResult<Page<Item>>;
  onTurn: (page: number) => void;
  children: (items: Item[]) => ReactNode;
}

export function Paged<Item>({ query, onTurn, children }: Props<Item>) {
  return (
    <Loaded query={query}>
      {({ items, page, totalPages }) => (
        <div className="stack tight">
          {children(items)}
          <Pager page={page} totalPages={totalPages} onChange={onTurn} />
        </div>
      )}
    </Loaded>
  );
}
