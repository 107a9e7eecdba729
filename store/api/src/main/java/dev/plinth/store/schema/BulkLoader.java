package dev.plinth.store.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import java.util.List;

/** Fills tables that the same transaction has just created, with no events. */
public interface BulkLoader {
    /** @param rows a cell for each of {@code columns} */
    void insert(Table table, List<Column> columns, List<Object[]> rows);

    /** Makes a generated integer go on after this value. */
    void generateAfter(Table table, Column column, long last);

    /** Makes a table's events go on after this position. */
    void numberEventsAfter(long tableId, long position);
}
