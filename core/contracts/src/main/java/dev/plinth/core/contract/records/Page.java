package dev.plinth.core.contract.records;

import org.jspecify.annotations.Nullable;

/**
 * A page of records, already rendered.
 *
 * @param items a JSON array in UTF-8
 * @param filtered how many match the filter, or {@link #NOT_COUNTED}
 * @param total how many the caller may list, or {@link #NOT_COUNTED}
 * @param nextCursor null on the last page
 */
public record Page(
        byte[] items, long filtered, long total, @Nullable String nextCursor) {
    public static final long NOT_COUNTED = -1;
}
