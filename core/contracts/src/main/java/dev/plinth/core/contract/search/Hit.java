package dev.plinth.core.contract.search;

import java.util.Comparator;

/**
 * A row that an index found.
 *
 * @param measure its distance from a vector, or its score for keywords
 */
public record Hit(String key, float measure) {
    public static final Comparator<Hit> NEAREST_FIRST =
            Comparator.comparingDouble(Hit::measure).thenComparing(Hit::key, RowKeys.ORDER);
}
