package dev.plinth.core.contract.files;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Table;
import java.util.List;

/** A {@code file} column, whose values are ids of files. An encrypted one is none of these: it cannot be searched. */
public record FileColumn(Table table, Column column) {
    private static final Cache<Catalog, List<FileColumn>> BY_CATALOG =
            Caffeine.newBuilder().weakKeys().maximumSize(4).build();

    /** Those of every database. */
    public static List<FileColumn> all(Catalog catalog) {
        return BY_CATALOG.get(
                catalog,
                _ -> catalog.definitions().stream()
                        .flatMap(table -> table.columns().stream()
                                .filter(column -> column.type() == ColumnType.FILE && !column.encrypted())
                                .map(column -> new FileColumn(catalog.table(table.id()), column)))
                        .toList());
    }
}
