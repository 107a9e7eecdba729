package dev.plinth.query.write;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Locks rows within a transaction's {@link WriteMemory}. Rows that fit a page are read once. Of the others only the
 * keys are kept, and they are read again when their page comes.
 */
record RowLocks(Transaction transaction, Limits limits, WriteMemory memory) {
    /** A composite key costs parameters for each row, and a statement has only so many. */
    static final int MOST_KEYS_IN_STATEMENT = 5_000;

    /** A lock, its key, and its entry in a set. */
    private static final int LOCK_BYTES = 100;

    /** Every matching row, by key. */
    List<RowLock> all(Table table, Condition where, Transaction.Intent intent) {
        if (where.isFalse()) {
            return List.of();
        }
        int limit = Math.min(2 * MOST_KEYS_IN_STATEMENT, limits.rowsPerWrite() + 1);
        List<RowLock> some = first(table, where, intent, limit);
        List<RowLock> all = new ArrayList<>(some);
        if (some.size() == limit) {
            RowStore.requireWithinLimit(
                    limits, transaction.reader().count(table, where).await());
        }
        while (some.size() == limit) {
            List<Object> last = some.getLast().key();
            Condition rest = RowKeys.beyond(
                    table, RowKeys.of(table, column -> last.get(table.key().indexOf(column))));
            some = first(table, Condition.and(where, rest), intent, limit);
            all.addAll(some);
            RowStore.requireWithinLimit(limits, all.size());
        }
        return all;
    }

    List<RowLock> first(Table table, Condition where, Transaction.Intent intent, int limit) {
        List<RowLock> locks = transaction.lock(table, where, intent, limit, memory::tryHold);
        memory.hold(locks.stream()
                .filter(lock -> lock.row() == null)
                .mapToLong(lock -> LOCK_BYTES + HeapSize.of(lock.key().getFirst()))
                .sum());
        return locks;
    }

    /** The rows themselves, all in memory at once. One that this transaction has deleted since may be left out. */
    List<Row> read(List<RowLock> locks) {
        List<RowLock> missing =
                locks.stream().filter(lock -> lock.row() == null).toList();
        missing.forEach(lock -> memory.hold(lock.bytes()));
        Map<List<Object>, Row> found = new HashMap<>();
        for (List<RowLock> page : pages(missing, 0)) {
            Table table = page.getFirst().table();
            transaction
                    .lock(table, matching(page), Transaction.Intent.UPDATE, page.size())
                    .forEach(row -> found.put(row.key(), row));
        }
        return locks.stream()
                .map(lock -> lock.row() == null ? found.get(lock.key()) : lock.row())
                .filter(Objects::nonNull)
                .toList();
    }

    /**
     * Hands over the rows a page at a time. The work must not keep them.
     *
     * @param addedBytes what the work adds to each row
     */
    void inPages(List<RowLock> locks, long addedBytes, Consumer<List<Row>> work) {
        memory.pinning(() -> {
            for (List<RowLock> page : pages(locks, addedBytes)) {
                List<Row> rows = read(page);
                if (!rows.isEmpty()) {
                    work.accept(rows);
                }
                memory.settle();
            }
            return locks;
        });
    }

    static List<List<RowLock>> pages(List<RowLock> locks, long addedBytes) {
        List<List<RowLock>> pages = new ArrayList<>();
        for (int start = 0, end = 0; start < locks.size(); start = end) {
            long bytes = 0;
            while (end < locks.size() && bytes < HeapSize.PAGE && end - start < MOST_KEYS_IN_STATEMENT) {
                bytes += locks.get(end++).bytes() + addedBytes;
            }
            pages.add(locks.subList(start, end));
        }
        return pages;
    }

    static Condition matching(List<RowLock> locks) {
        return RecordKeys.matchingAny(
                locks.getFirst().table(), locks.stream().map(RowLock::key).toList());
    }
}
