package dev.plinth.core.contract.records;

import dev.plinth.core.filter.Names;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A column to sort by, perhaps reached through to-one relations. Null sorts lowest. */
public record SortKey(List<String> path, boolean descending) {
    /** Reads {@code -views,author.name}. */
    public static List<SortKey> parse(@Nullable String text) {
        return Names.list(text).stream()
                .map(key -> new SortKey(
                        Names.path(key.startsWith("-") || key.startsWith("+") ? key.substring(1) : key),
                        key.startsWith("-")))
                .toList();
    }
}
