package dev.plinth.store.read;

import dev.plinth.core.schema.Table;
import java.util.List;

/** Null sorts lowest, and text by code point. */
public record Order(ColumnPath path, boolean descending) {
    public static List<Order> byKey(Table table) {
        return table.key().stream()
                .map(column -> new Order(ColumnPath.of(column), false))
                .toList();
    }
}
