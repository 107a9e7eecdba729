package dev.plinth.core.events;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.capacity.LargeWork;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.List;
import java.util.function.Function;

/** One table's events, as the database keeps them. Its methods block. */
public record EventHistory(Bus bus, long tableId) {
    /** A position at or after the event of every write that was answered before this call. */
    public long head() {
        return bus.call(ChangesContract.HEAD, new ChangesContract.OfTable(tableId))
                .await()
                .position();
    }

    /**
     * Gives the work the next events, about a megabyte at most and with no holes; none at the head. Refuses with
     * {@code GAP} when the next event is no longer kept.
     *
     * @param work must not keep the events, since the memory of a large one is reserved only while it runs
     */
    public <T> T next(long after, int limit, Function<List<ChangeEvent>, T> work) {
        ChangesContract.Events small = read(after, limit, true);
        return small.nextIsLarge()
                ? LargeWork.EVENTS.inTurn(
                        () -> work.apply(read(after, limit, false).events()))
                : work.apply(small.events());
    }

    /** Refuses with {@code GAP} unless every event after the position is still kept. */
    public void requireKept(long after) {
        read(after, 1, true);
    }

    boolean isKept(long after) {
        try {
            requireKept(after);
            return true;
        } catch (PlinthException refusal) {
            if (refusal.code() == ErrorCode.GAP) {
                return false;
            }
            throw refusal;
        }
    }

    /** The first position after a gap from which reading works. The oldest events go first, so a binary search finds it. */
    long endOfGap(long position) {
        long gone = position;
        long kept = head();
        while (kept - gone > 1) {
            long middle = gone + (kept - gone) / 2;
            if (isKept(middle)) {
                kept = middle;
            } else {
                gone = middle;
            }
        }
        return kept;
    }

    private ChangesContract.Events read(long after, int limit, boolean smallOnly) {
        return bus.call(ChangesContract.READ, new ChangesContract.Read(tableId, after, limit, smallOnly))
                .await();
    }
}
