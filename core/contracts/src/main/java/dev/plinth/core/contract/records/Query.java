package dev.plinth.core.contract.records;

import dev.plinth.core.filter.Filter;
import java.util.List;

/**
 * Which records of a table, in what order, and with which fields.
 *
 * @param limit the most records, or {@link #UNLIMITED} for all that one response may hold
 */
public record Query(Filter filter, List<SortKey> sort, Selection selection, long offset, int limit) {
    public static final int UNLIMITED = -1;

    /** Every record, by key. */
    public static Query of(Selection selection) {
        return new Query(Filter.EVERYTHING, List.of(), selection, 0, UNLIMITED);
    }

    /** The first records that match, by key, with their default fields. */
    public static Query where(Filter filter, int limit) {
        return new Query(filter, List.of(), Selection.DEFAULT, 0, limit);
    }
}
