package dev.plinth.core.contract.records;

import dev.plinth.core.filter.PathSyntax;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A column to sort by, perhaps reached through to-one relations. Null sorts lowest. */
public record SortKey(List<String> path, boolean descending) {
    /** Reads {@code -views,author.name}. */
    public static List<SortKey> parse(@Nullable String text) {
        return PathSyntax.list(text).stream()
                .map(key -> new SortKey(
                        PathSyntax.path(key.startsWith("-") || key.startsWith("+") ? key.substring(1) : key),
                        key.startsWith("-")))
                .toList();
    }
}
