package dev.plinth.core.events;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.capacity.LargeWork;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.changes.ChangesContract;
import java.util.List;
import java.util.function.Function;

/** Reads one table's history in pages of about a megabyte. Its methods block, and refuse with {@code GAP} when the next event is no longer kept. */
public record EventPages(Bus bus, long tableId) {
    /**
     * Gives the work the next events, with no holes; none at the head. It must not keep them, since a large one is
     * accounted for only while the work runs.
     */
    public <T> T next(long after, int limit, Function<List<ChangeEvent>, T> work) {
        ChangesContract.Events small = read(after, limit, true);
        return small.nextIsLarge()
                ? LargeWork.EVENTS.inTurn(
                        () -> work.apply(read(after, limit, false).events()))
                : work.apply(small.events());
    }

    public void requireKept(long after) {
        read(after, 1, true);
    }

    private ChangesContract.Events read(long after, int limit, boolean smallOnly) {
        return bus.call(ChangesContract.READ, new ChangesContract.Read(tableId, after, limit, smallOnly))
                .await();
    }
}
