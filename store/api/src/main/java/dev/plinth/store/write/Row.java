package dev.plinth.store.write;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A whole row as the store holds it. */
public final class Row implements RowMatcher.Subject {
    private final Table table;
    private final Object[] cells;
    private long heapSize;

    /** @param cells one for each of {@link Table#columns()}, handed over for good */
    public Row(Table table, Object[] cells) {
        this.table = table;
        this.cells = cells;
    }

    public Table table() {
        return table;
    }

    @Override
    public @Nullable Object value(Column column) {
        return cells[table.positionOf(column)];
    }

    @Override
    public boolean hasRelated(Join join, Condition condition) {
        throw new IllegalStateException("A row alone cannot answer for " + join.target());
    }

    public long heapSize() {
        if (heapSize == 0) {
            heapSize = HeapSize.of(cells);
        }
        return heapSize;
    }

    /** The values of the key's columns; equal for the same row however often it is read. */
    public List<Object> key() {
        return table.key().stream().map(column -> requireNonNull(value(column))).toList();
    }
}
