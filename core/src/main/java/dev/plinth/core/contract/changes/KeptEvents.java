package dev.plinth.core.contract.changes;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.List;
import java.util.Optional;

/**
 * The next events of a table that are still kept.
 *
 * @param after the position just before them, which is later than the one asked for when some are gone
 */
record KeptEvents(long after, List<ChangeEvent> events) {
    /** Blocks. Events are trimmed oldest first, so the end of a gap is found by halving. */
    static KeptEvents after(Bus bus, long tableId, long position, int limit) {
        Optional<KeptEvents> next = read(bus, tableId, position, limit);
        if (next.isPresent()) {
            return next.get();
        }
        long gone = position;
        KeptEvents earliest = new KeptEvents(head(bus, tableId), List.of());
        while (earliest.after() - gone > 1) {
            long middle = gone + (earliest.after() - gone) / 2;
            Optional<KeptEvents> found = read(bus, tableId, middle, 1);
            if (found.isPresent()) {
                earliest = found.get();
            } else {
                gone = middle;
            }
        }
        return earliest;
    }

    static long head(Bus bus, long tableId) {
        return bus.call(ChangesContract.HEAD, new ChangesContract.OfTable(tableId))
                .await()
                .position();
    }

    private static Optional<KeptEvents> read(Bus bus, long tableId, long after, int limit) {
        try {
            List<ChangeEvent> events = bus.call(ChangesContract.READ, new ChangesContract.Read(tableId, after, limit))
                    .await()
                    .events();
            return Optional.of(new KeptEvents(after, events));
        } catch (PlinthException refusal) {
            if (refusal.code() == ErrorCode.GAP) {
                return Optional.empty();
            }
            throw refusal;
        }
    }
}
