import { ArrowDown, ArrowUp } from "lucide-react";
import type { ReactNode } from "react";
import { changeQuery } from "../../app/address";
import { spell } from "../fields";

interface Props {
  name: string;
  sort: string | undefined;
  /** Cannot be sorted by. */
  fixed?: boolean;
  className?: string;
  children?: ReactNode;
}

/** Each click goes on: ascending, descending, not sorted. */
export function SortHeader({ name, sort, fixed, className, children }: Props) {
  const upwards = spell(name);
  const direction = sort === upwards ? "ascending" : sort === `-${upwards}` ? "descending" : undefined;
  const next = { ascending: `-${upwards}`, descending: null, none: upwards }[direction ?? "none"];
  return (
    <th className={className} aria-sort={direction}>
      {fixed ? (
        <span>
          {children} {name}
        </span>
      ) : (
        <button type="button" className="plain" onClick={() => changeQuery({ sort: next, page: null })}>
          {children} {name}
          {direction === "ascending" && <ArrowUp />}
          {direction === "descending" && <ArrowDown />}
        </button>
      )}
    </th>
  );
}
