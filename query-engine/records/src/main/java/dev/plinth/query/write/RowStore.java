package dev.plinth.query.write;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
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
import java.util.function.Consumer;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/** The only code that changes rows. It seals what is encrypted, keeps the update time, and logs each change as an event. */
final class RowStore {
    private final RowLocks locks;
    private final Transaction transaction;
    private final FieldCipher cipher;
    private final Limits limits;
    private final EventLog events;
    private final Watcher watcher;

    /** New values for a row that is locked. */
    record Change(Row row, RecordInput input) {}

    /** Hears of each update, and of each delete, which leaves no row after it. */
    @FunctionalInterface
    interface Watcher {
        void changed(Row before, @Nullable Row after);
    }

    RowStore(RowLocks locks, FieldCipher cipher, EventLog events) {
        this(locks, cipher, events, (_, _) -> {});
    }

    private RowStore(RowLocks locks, FieldCipher cipher, EventLog events, Watcher watcher) {
        this.locks = locks;
        this.transaction = locks.transaction();
        this.cipher = cipher;
        this.limits = locks.limits();
        this.events = events;
        this.watcher = watcher;
    }

    /** The same store, with one more watcher. */
    RowStore watchedBy(Watcher other) {
        return new RowStore(locks, cipher, events, (before, after) -> {
            watcher.changed(before, after);
            other.changed(before, after);
        });
    }

    RowLocks locks() {
        return locks;
    }

    void requireWithinLimit(int rows) {
        requireWithinLimit(limits, rows);
    }

    static void requireWithinLimit(Limits limits, long rows) {
        if (rows > limits.rowsPerWrite()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The write would touch more than " + limits.rowsPerWrite()
                    + " records (MAX_ROWS_PER_WRITE). Do it in parts.");
        }
    }

    @Nullable
    Object valueOf(Row row, Column column) {
        return cipher.open(row.table(), column, row::value);
    }

    /** One statement for each run of inputs that give the same columns, which keeps generated keys in order. */
    List<Row> insert(Table table, List<RecordInput> inputs) {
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
                            .map(input -> cells(null, columns, input))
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
        AccountWrites.keepAnAdmin(transaction, changes.stream().map(Change::row).toList());
        return after;
    }

    /** Updates locked rows of one table a page at a time, as the schema or another row's write demands. */
    void updateAll(List<RowLock> locked, Consumer<RecordInput> change, Instant now) {
        locks.inPages(locked, 0, page -> {
            Table table = page.getFirst().table();
            List<Change> changes = page.stream()
                    .map(row -> new Change(row, new RecordInput(table)))
                    .toList();
            changes.forEach(each -> change.accept(each.input()));
            update(table, changes, now);
            events.flushIfLarge(EventLog.Moment.BETWEEN_PAGES);
        });
    }

    /**
     * Every event is logged before any row goes, because the database may take other rows of these along.
     *
     * @param groups each of one table, in the order in which to delete them
     */
    void delete(List<List<RowLock>> groups) {
        List<Row> admin = new ArrayList<>(1);
        groups.forEach(group -> locks.inPages(group, 0, page -> {
            for (Row row : page) {
                events.deleted(row);
                watcher.changed(row, null);
                if (admin.isEmpty() && AccountWrites.isAdmin(row)) {
                    admin.add(row);
                }
            }
            events.flushIfLarge(EventLog.Moment.BETWEEN_PAGES);
        }));
        groups.stream()
                .flatMap(group -> group.stream().gather(Gatherers.windowFixed(RowLocks.MOST_KEYS_IN_STATEMENT)))
                .forEach(some -> transaction.delete(some.getFirst().table(), RowLocks.matching(some)));
        AccountWrites.keepAnAdmin(transaction, admin);
    }

    private List<Row> updateAlike(Table table, List<Change> group) {
        List<Column> columns = group.getFirst().input().columns();
        return columns.isEmpty()
                ? group.stream().map(Change::row).toList()
                : transaction.update(
                        table,
                        columns,
                        group.stream()
                                .map(change -> cells(change.row(), columns, change.input()))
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

    /** @param before null for a new row */
    private Object[] cells(@Nullable Row before, List<Column> columns, RecordInput input) {
        List<Object> key = before == null ? List.of() : before.key();
        Object[] cells = Arrays.copyOf(key.toArray(), key.size() + columns.size());
        long growth = 0;
        for (int index = 0; index < columns.size(); index++) {
            Column column = columns.get(index);
            cells[key.size() + index] = cipher.seal(column, input.value(column));
            growth += RecordSize.of(cells[key.size() + index]);
            growth -= before == null ? 0 : RecordSize.of(before.value(column));
        }
        long size = growth + (before == null ? 0 : RecordSize.ofRow(before));
        // Queues hold copies of records that are within the limit. A record beyond it can still be made smaller.
        if (size > limits.recordBytes()
                && growth > 0
                && input.table().definition().kind() != TableDefinition.Kind.INTERNAL) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The record would take " + size + " bytes once stored, and may take "
                    + limits.recordBytes() + " (MAX_RECORD_SIZE).");
        }
        locks.memory().hold(size);
        return cells;
    }
}
