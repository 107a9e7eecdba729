package dev.plinth.query.write;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.Keys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/** The only code that changes rows. It seals what is encrypted, keeps the update time, and logs each change as an event. */
final class RowStore {
    private final Transaction transaction;
    private final FieldCipher cipher;
    private final Limits limits;
    private final EventLog events;
    private final Watcher watcher;

    /** New values for a row that is locked. */
    record Change(Row row, Input input) {}

    /** Hears of each update, and of each delete, which leaves no row after it. */
    @FunctionalInterface
    interface Watcher {
        void changed(Row before, @Nullable Row after);
    }

    RowStore(Transaction transaction, FieldCipher cipher, Limits limits, EventLog events) {
        this(transaction, cipher, limits, events, (_, _) -> {});
    }

    private RowStore(Transaction transaction, FieldCipher cipher, Limits limits, EventLog events, Watcher watcher) {
        this.transaction = transaction;
        this.cipher = cipher;
        this.limits = limits;
        this.events = events;
        this.watcher = watcher;
    }

    /** The same store, with one more watcher. */
    RowStore watchedBy(Watcher other) {
        return new RowStore(transaction, cipher, limits, events, (before, after) -> {
            watcher.changed(before, after);
            other.changed(before, after);
        });
    }

    /** Every matching row. They are held in memory, so their number is limited. */
    List<Row> lock(Table table, Condition where, Transaction.Intent intent) {
        List<Row> rows =
                where.isFalse() ? List.of() : transaction.lock(table, where, intent, limits.rowsPerWrite() + 1);
        requireWithinLimit(rows.size());
        return rows;
    }

    void requireWithinLimit(int rows) {
        requireWithinLimit(limits, rows);
    }

    /** Call between writes, never in the middle of a nested one. */
    void flushEventsIfMany() {
        events.flushIfLarge();
    }

    static void requireWithinLimit(Limits limits, int rows) {
        if (rows > limits.rowsPerWrite()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The write would touch more than " + limits.rowsPerWrite()
                    + " records (MAX_ROWS_PER_WRITE). Do it in parts.");
        }
    }

    @Nullable
    Object valueOf(Row row, Column column) {
        return cipher.open(column, row.value(column));
    }

    /** One statement for each run of inputs that give the same columns, which keeps generated keys in order. */
    List<Row> insert(Table table, List<Input> inputs) {
        List<Row> stored = new ArrayList<>(inputs.size());
        for (int start = 0, end; start < inputs.size(); start = end) {
            BitSet columnSet = inputs.get(start).columnSet();
            end = start
                    + (int) inputs.subList(start, inputs.size()).stream()
                            .takeWhile(input -> input.columnSet().equals(columnSet))
                            .count();
            List<Column> columns = inputs.get(start).columns();
            stored.addAll(transaction.insert(
                    table,
                    columns,
                    inputs.subList(start, end).stream()
                            .map(input -> cells(List.of(), columns, input))
                            .toList()));
        }
        stored.forEach(events::created);
        return stored;
    }

    /** The changes must be to different rows. Gives the new rows in the same order. */
    List<Row> update(Table table, List<Change> changes, Instant now) {
        Map<BitSet, List<Change>> byColumns = new LinkedHashMap<>();
        for (Change change : changes) {
            stampUpdateTime(change, now);
            byColumns
                    .computeIfAbsent(change.input().columnSet(), _ -> new ArrayList<>())
                    .add(change);
        }
        Map<List<Object>, Row> stored = new HashMap<>();
        byColumns.values().forEach(group -> updateAlike(table, group).forEach(row -> stored.put(row.key(), row)));
        if (stored.size() < changes.size()) {
            throw ErrorCode.CONFLICT.because("The record is deleted by one of its own hooks or nested writes.");
        }
        List<Row> after = changes.stream()
                .map(change -> requireNonNull(stored.get(change.row().key())))
                .toList();
        for (int index = 0; index < after.size(); index++) {
            events.updated(changes.get(index).row(), after.get(index));
            watcher.changed(changes.get(index).row(), after.get(index));
        }
        AccountWrites.keepAnAdmin(
                transaction, table, changes.stream().map(Change::row).toList());
        return after;
    }

    void delete(Table table, List<Row> rows) {
        // A composite key costs parameters for each row, and a statement has only so many.
        rows.stream()
                .map(Row::key)
                .gather(Gatherers.windowFixed(5_000))
                .forEach(keys -> transaction.delete(table, Keys.matchingAny(table, keys)));
        rows.forEach(events::deleted);
        rows.forEach(row -> watcher.changed(row, null));
        AccountWrites.keepAnAdmin(transaction, table, rows);
    }

    private List<Row> updateAlike(Table table, List<Change> group) {
        List<Column> columns = group.getFirst().input().columns();
        return columns.isEmpty()
                ? group.stream().map(Change::row).toList()
                : transaction.update(
                        table,
                        columns,
                        group.stream()
                                .map(change -> cells(change.row().key(), columns, change.input()))
                                .toList());
    }

    /** Always later than before, so that every update changes the record's ETag. */
    private static void stampUpdateTime(Change change, Instant now) {
        for (Column column : change.row().table().columns()) {
            if (column.origin() == Column.Origin.UPDATE_TIME && !change.input().has(column)) {
                Instant time = now.truncatedTo(ChronoUnit.MILLIS);
                change.input()
                        .set(
                                column,
                                change.row().value(column) instanceof Instant last && !last.isBefore(time)
                                        ? last.plusMillis(1)
                                        : time);
            }
        }
    }

    private Object[] cells(List<Object> key, List<Column> columns, Input input) {
        Object[] cells = Arrays.copyOf(key.toArray(), key.size() + columns.size());
        for (int index = 0; index < columns.size(); index++) {
            cells[key.size() + index] = cipher.seal(columns.get(index), input.value(columns.get(index)));
        }
        return cells;
    }
}
