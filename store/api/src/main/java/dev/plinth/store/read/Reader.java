package dev.plinth.store.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import io.vertx.core.Future;
import java.util.List;

/**
 * Reads without blocking. A failure is a {@link PlinthException}; its code is {@code SCHEMA_CHANGED} when the table
 * is no longer as the request describes it. A statement that outlasts the store's timeout is cancelled.
 */
public interface Reader {
    /**
     * Throws {@code OVERLOADED} when the database is too far behind with this client's reads of the table. A request asks
     * once, before its first read, so that no work is done for one that is then refused.
     */
    default void admit(TableName table) {}

    Future<PartialResult> select(Select select, RowBudget budget);

    /** For rows that are known to be few and small. One array for each, with a cell for each output. */
    default Future<List<Object[]>> select(Select select) {
        return select(select, RowBudget.UNLIMITED).map(PartialResult::rows);
    }

    Future<Long> count(Table table, Condition where);

    Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget);

    /** For groups that are known to be few and small. */
    default Future<List<Object[]>> aggregate(Aggregation aggregation) {
        return aggregate(aggregation, RowBudget.UNLIMITED).map(PartialResult::rows);
    }
}
