package dev.plinth.store.read;

import dev.plinth.core.memory.HeapSize;

/**
 * Sizes the pages of a scan in bytes. A {@link RowBudget} alone bounds the memory, but the database would still send
 * the rows that are dropped, so each page asks for as many rows as the last one suggests will fit.
 */
public final class PageSize {
    /** The heap for one page of work that reads many. */
    public static final long BYTES = HeapSize.PAGE;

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
    public boolean advance(PartialResult page) {
        boolean more = page.cut() || page.rows().size() >= rows;
        learn(page.rows().size(), page.bytes());

        return more;
    }

    /** Learns that so many rows took so much heap. */
    public void learn(int count, long bytes) {
        if (count > 0) {
            rows = Math.clamp(Math.min(BYTES * count / Math.max(1, bytes), (long) GROWTH * rows), 1, mostRows);
        }
    }
}
