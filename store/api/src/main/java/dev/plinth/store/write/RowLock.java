package dev.plinth.store.write;

import dev.plinth.core.schema.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row that a transaction has locked.
 *
 * @param bytes the heap that the whole row takes
 * @param row null if there was no room to keep it; it can be read again by its key
 */
public record RowLock(
        Table table, List<Object> key, long bytes, @Nullable Row row) {
    public static RowLock of(Row row) {
        return new RowLock(row.table(), row.key(), row.heapSize(), row);
    }

    /** For when the row has changed. */
    public RowLock withoutRow() {
        return row == null ? this : new RowLock(table, key, bytes, null);
    }
}
