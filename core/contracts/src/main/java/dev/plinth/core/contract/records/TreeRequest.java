package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;
import dev.plinth.core.filter.Filter;
import org.jspecify.annotations.Nullable;

/**
 * The records that a relation of a table to itself leads to, level by level.
 *
 * @param relation null when the table has only one such relation
 * @param filter narrows the answer, but not the way: the walk goes on through records that do not match
 */
public record TreeRequest(
        Scope scope,
        String table,
        String id,
        @Nullable String relation,
        Direction direction,
        int depth,
        Filter filter,
        Selection selection,
        Rendering rendering) {

    /** Each level costs a query. */
    public static final int DEEPEST = 1_000;

    public enum Direction {
        /** Along the relation. */
        ANCESTORS,
        /** Against it. */
        DESCENDANTS
    }
}
