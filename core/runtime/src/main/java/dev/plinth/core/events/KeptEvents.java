package dev.plinth.core.events;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.List;
import java.util.function.Function;

/**
 * The next events of a table that are still kept.
 *
 * @param after the position just before them, which is later than the one asked for when some are gone
 */
record KeptEvents(long after, List<ChangeEvent> events) {
    /** Blocks. See {@link EventPages#next}. */
    static <T> T after(Bus bus, long tableId, long position, int limit, Function<KeptEvents, T> work) {
        EventPages pages = new EventPages(bus, tableId);
        try {
            return pages.next(position, limit, events -> work.apply(new KeptEvents(position, events)));
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.GAP || isKept(pages, position)) {
                throw refusal;
            }
            return work.apply(new KeptEvents(endOfGap(pages, position), List.of()));
        }
    }

    static long head(Bus bus, long tableId) {
        return bus.call(ChangesContract.HEAD, new ChangesContract.OfTable(tableId))
                .await()
                .position();
    }

    /** Events are trimmed oldest first, so it is found by halving. */
    private static long endOfGap(EventPages pages, long position) {
        long gone = position;
        long kept = head(pages.bus(), pages.tableId());
        while (kept - gone > 1) {
            long middle = gone + (kept - gone) / 2;
            if (isKept(pages, middle)) {
                kept = middle;
            } else {
                gone = middle;
            }
        }
        return kept;
    }

    private static boolean isKept(EventPages pages, long after) {
        try {
            pages.requireKept(after);
            return true;
        } catch (PlinthException refusal) {
            if (refusal.code() == ErrorCode.GAP) {
                return false;
            }
            throw refusal;
        }
    }
}
