package dev.plinth.store.read;

import dev.plinth.core.capacity.HeapSize;

/**
 * Sizes the pages of a scan in bytes. A {@link RowBudget} alone bounds the memory, but the database would still send
 * the rows that are dropped, so each page asks for as many rows as the last one suggests will fit.
 */
public final class PageSize {
    /** The heap for one page of work that reads many. */
    public static final long BYTES = Math.min(HeapSize.shareOfHeap(1.0 / 128), 8L << 20);

    private static final int FIRST_ROWS = 16;
    private static final int GROWTH = 8;

    private final int mostRows;
    private int rows;

    public PageSize(int mostRows) {
        this.mostRows = mostRows;
        this.rows = Math.min(mostRows, FIRST_ROWS);
    }

    /** The limit of the next read. */
    public int rows() {
        return rows;
    }

    public RowBudget budget() {
        return RowBudget.page(BYTES);
    }

    /** Learns from a page that was read with {@link #rows()}, and gives whether more rows may follow it. */
    public boolean advance(Portion page) {
        boolean more = page.cut() || page.rows().size() >= rows;
        if (!page.rows().isEmpty()) {
            long fitting = BYTES * page.rows().size() / Math.max(1, page.bytes());
            rows = Math.clamp(Math.min(fitting, (long) GROWTH * rows), 1, mostRows);
        }
        return more;
    }
}
