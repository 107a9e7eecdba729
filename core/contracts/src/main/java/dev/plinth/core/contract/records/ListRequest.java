package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One page of a table.
 *
 * @param cursor continues after the record that an earlier page ended on
 * @param search words to find in the text columns that the caller may read
 */
public record ListRequest(
        Scope scope,
        String table,
        Query query,
        @Nullable String cursor,
        @Nullable String search,
        Set<Count> counts,
        Rendering rendering) {

    /** The counts that may be asked for; each costs a query. */
    public enum Count {
        /** The records that match the filter. */
        FILTERED,
        /** All records that the caller may list. */
        TOTAL
    }

    public ListRequest asking(Query other) {
        return new ListRequest(scope, table, other, cursor, search, counts, rendering);
    }

    public static ListRequest of(Scope scope, String table, Query query) {
        return new ListRequest(scope, table, query, null, null, Set.of(), Rendering.PLAIN);
    }
}
