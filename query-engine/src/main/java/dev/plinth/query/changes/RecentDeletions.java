package dev.plinth.query.changes;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.changes.Change;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Outbox;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Reads a transaction's deletes from the history, and remembers them for the many subscribers who will ask the same. */
final class RecentDeletions implements StoredRelations.Deletions {
    private static final int MOST_ROWS = 100_000;

    private final Outbox outbox;
    private final Cache<Key, Map<Object, List<Change>>> remembered = Caffeine.newBuilder()
            .maximumWeight(MOST_ROWS)
            .<Key, Map<Object, List<Change>>>weigher(
                    (_, rows) -> 1 + rows.values().stream().mapToInt(List::size).sum())
            .expireAfterWrite(Duration.ofSeconds(10))
            .build();

    /** A table is equal only to itself, so a new catalog reads them afresh. */
    private record Key(long transaction, Table table, long columnId) {}

    RecentDeletions(Outbox outbox) {
        this.outbox = outbox;
    }

    @Override
    public List<Change> find(long transaction, Table table, Column column, Object value) {
        Key key = new Key(transaction, table, column.id());
        Map<Object, List<Change>> byValue = remembered.getIfPresent(key);
        if (byValue == null) {
            byValue = outbox.deletedBy(transaction, table.id()).stream()
                    .flatMap(lines -> History.events(0, lines))
                    .map(event -> new Change(table, event))
                    .filter(change -> change.kind() == Change.Kind.DELETE && change.value(column) != null)
                    .collect(Collectors.groupingBy(change -> requireNonNull(change.value(column))));
            remembered.put(key, byValue);
        }
        return byValue.getOrDefault(value, List.of());
    }
}
