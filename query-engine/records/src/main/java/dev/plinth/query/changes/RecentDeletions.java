package dev.plinth.query.changes;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Outbox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/**
 * Reads a transaction's deletes from the history, and remembers them for the many subscribers who will ask the same.
 * Only the columns that are asked about are kept.
 */
final class RecentDeletions implements StoredRelations.Deletions {
    private static final long MOST_BYTES = HeapSize.shareOfHeap(1.0 / 8);

    /** A row's entries in the map and in its list. */
    private static final int ROW_BYTES = 96;

    private static final int ROWS_AT_ONCE = 1_000;

    private final Outbox outbox;
    private final Cache<Key, Deleted> remembered = Caffeine.newBuilder()
            .maximumWeight(MOST_BYTES >> 10)
            .<Key, Deleted>weigher((_, deleted) -> 1 + (int) (deleted.bytes >> 10))
            .expireAfterAccess(Duration.ofSeconds(10))
            .build();

    /** A table is equal only to itself, so a new catalog reads them afresh. */
    private record Key(long transaction, Table table, Column column, Set<Long> keptColumns) {}

    /** The events by their value in the key's column. There are none if they were too many. */
    private static final class Deleted {
        private final Map<Object, List<String>> byValue = new HashMap<>();
        private long bytes;
        private boolean tooMany;

        void add(Key key, byte[] lines) {
            for (ChangeEvent event : tooMany
                    ? List.<ChangeEvent>of()
                    : ChangeHistory.events(0, lines).toList()) {
                Change change = new Change(key.table(), event);
                Object value = change.value(key.column());
                if (change.kind() == Change.Kind.DELETE && value != null) {
                    String json = change.keeping(key.keptColumns());
                    byValue.computeIfAbsent(value, _ -> new ArrayList<>(1)).add(json);
                    bytes += ROW_BYTES + HeapSize.of(json);
                }
            }
            if (bytes > MOST_BYTES) {
                tooMany = true;
                byValue.clear();
                bytes = 0;
            }
        }
    }

    RecentDeletions(Outbox outbox) {
        this.outbox = outbox;
    }

    @Override
    public Stream<List<Change>> find(long transaction, Table table, Condition.Exists exists, Object value) {
        Set<Long> columns = Stream.concat(table.key().stream(), columnsOf(exists.condition()))
                .map(Column::id)
                .collect(Collectors.toSet());
        Deleted deleted =
                remembered.get(new Key(transaction, table, exists.join().to(), columns), this::load);
        if (deleted.tooMany) {
            throw ErrorCode.LIMIT_EXCEEDED.because("One write deleted more records of " + table.name()
                    + " than the heap has room to judge a rule or filter by. Read the records again, and subscribe"
                    + " without \"since\".");
        }
        return deleted.byValue.getOrDefault(value, List.of()).stream()
                .map(json -> new Change(table, new ChangeEvent(0, json)))
                .gather(Gatherers.windowFixed(ROWS_AT_ONCE));
    }

    private Deleted load(Key key) {
        Deleted deleted = new Deleted();
        outbox.deletedBy(key.transaction(), key.table().id(), lines -> deleted.add(key, lines));
        return deleted;
    }

    /** Those of the row itself that the condition reads. */
    private static Stream<Column> columnsOf(Condition condition) {
        return switch (condition) {
            case Condition.Constant _ -> Stream.of();
            case Condition.And and -> and.parts().stream().flatMap(RecentDeletions::columnsOf);
            case Condition.Or or -> or.parts().stream().flatMap(RecentDeletions::columnsOf);
            case Condition.Not not -> columnsOf(not.condition());
            case Condition.IsNull test -> Stream.of(test.column());
            case Condition.Compare test -> Stream.of(test.column());
            case Condition.In test -> Stream.of(test.column());
            case Condition.Matches test -> Stream.of(test.column());
            case Condition.HasChoice test -> Stream.of(test.column());
            case Condition.InsideJson test -> Stream.of(test.column());
            case Condition.Exists exists -> Stream.of(exists.join().from());
        };
    }
}
