package dev.plinth.schema.restore;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import java.util.List;
import java.util.function.Consumer;

/** The rows of a backup. */
@FunctionalInterface
public interface SavedRows {
    /** Gives a table's rows in batches, each with a cell for each of {@code columns}. It may be asked again. */
    void read(Table table, List<Column> columns, Consumer<List<Object[]>> batches);
}
