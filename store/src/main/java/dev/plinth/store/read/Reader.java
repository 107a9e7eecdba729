package dev.plinth.store.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Table;
import io.vertx.core.Future;
import java.util.List;

/**
 * Reads without blocking. A failure is a {@link PlinthException}; its code is {@code SCHEMA_CHANGED} when the table
 * is no longer as the request describes it. A statement that outlasts the store's timeout is cancelled.
 */
public interface Reader {
    /**
     * Throws {@code OVERLOADED} when the database is too far behind. A request asks once, before its first read, so that
     * no work is done for one that is then refused.
     */
    default void admit() {}

    /** One array for each row, with a cell for each output. */
    Future<List<Object[]>> select(Select select);

    Future<Long> count(Table table, Condition where);

    Future<List<Object[]>> aggregate(Aggregation aggregation);
}
