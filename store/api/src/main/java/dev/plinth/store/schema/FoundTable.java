package dev.plinth.store.schema;

import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Relation.OnDelete;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table as the database describes it.
 *
 * @param key empty when it has none
 */
public record FoundTable(
        String name,
        List<FoundColumn> columns,
        List<String> key,
        List<FoundIndex> indexes,
        List<FoundReference> references) {
    /**
     * One column.
     *
     * @param type null when Plinth has none that matches {@code nativeType}
     * @param generated whether it takes its values from a sequence
     * @param computed whether the database refuses to have it written
     */
    public record FoundColumn(
            String name,
            String nativeType,
            @Nullable ColumnType type,
            ColumnOptions options,
            boolean nullable,
            boolean generated,
            boolean computed) {}

    public record FoundIndex(String name, List<String> columns, boolean unique) {}

    /** A foreign key to a table of the same database. */
    public record FoundReference(List<String> columns, String target, List<String> targetColumns, OnDelete onDelete) {}
}
