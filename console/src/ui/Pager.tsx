import { ChevronLeft, ChevronRight } from "lucide-react";
import { IconButton } from "./Button";
import { formatNumber } from "./format";

interface Props {
  page: number;
  /** Undefined while it is not known. */
  totalPages?: number;
  hasMore?: boolean;
  onChange: (page: number) => void;
}

export function Pager({ page, totalPages, hasMore = page < (totalPages ?? 0), onChange }: Props) {
  if (page === 1 && !hasMore) return null;
  return (
    <nav className="row" aria-label="Pages">
      <IconButton label="Previous page" icon={ChevronLeft} disabled={page === 1} onClick={() => onChange(page - 1)} />
      <span className="muted">
        Page {formatNumber(page)}
        {totalPages !== undefined && ` of ${formatNumber(totalPages)}`}
      </span>
      <IconButton label="Next page" icon={ChevronRight} disabled={!hasMore} onClick={() => onChange(page + 1)} />
    </nav>
  );
}
