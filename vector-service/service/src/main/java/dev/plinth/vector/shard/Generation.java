package dev.plinth.vector.shard;

import dev.plinth.vector.source.IndexSource;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Gatherers;

/** An index together with how far it has come in its table's events. One thread at a time brings it further. */
final class Generation {
    private final ShardIndex index;
    private final String origin;
    private final AtomicLong unsaved = new AtomicLong();
    private volatile long position;

    /** @param origin {@code database}, {@code snapshot} or {@code import} */
    Generation(ShardIndex index, String origin, long position) {
        this.index = index;
        this.origin = origin;
        this.position = position;
    }

    ShardIndex index() {
        return index;
    }

    String origin() {
        return origin;
    }

    long position() {
        return position;
    }

    /** About how much has changed since it was last saved. */
    AtomicLong unsaved() {
        return unsaved;
    }

    /** Applies the next events, and says whether there were any. Blocks. */
    boolean advance(IndexSource source, ShardPlan plan) {
        List<IndexSource.Touch> changes = source.changes(position);
        if (changes.isEmpty()) {
            return false;
        }
        refresh(source, plan, source.keysTouchedBy(changes));
        unsaved.addAndGet(changes.size());
        position = changes.getLast().position();
        return true;
    }

    /** Applies the present state of those of the rows that are the shard's. Blocks. */
    void refresh(IndexSource source, ShardPlan plan, List<String> keys) {
        keys.stream()
                .filter(plan::holds)
                .gather(Gatherers.windowFixed(source.pageSize()))
                .forEach(some -> source.rows(some, index::apply));
    }
}
