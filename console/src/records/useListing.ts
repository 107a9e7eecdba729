import { useAddress } from "../app/address";

export const PER_PAGE = 50;

/** Which records are shown. It is kept in the address, so that it can be linked to. */
export interface Listing {
  view: string | undefined;
  filter: string | undefined;
  search: string | undefined;
  sort: string | undefined;
  page: number;
}

export function useListing(): Listing {
  const { query } = useAddress();
  const text = (name: string) => query.get(name)?.trim() || undefined;
  const page = Math.max(Math.floor(Number(query.get("page"))) || 1, 1);
  return { view: text("view"), filter: text("filter"), search: text("search"), sort: text("sort"), page };
}
