package dev.plinth.store.sql;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.TableUse;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.RowCollector;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.SqlClient;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Collector;
import org.jspecify.annotations.Nullable;

/**
 * One statement that reads, ready to be sent.
 *
 * @param use is worked out only for a read that takes a connection of its own
 * @param select null for a count or an aggregation
 */
public record SqlRead(
        Sql sql,
        String text,
        RowBudget budget,
        Table table,
        Condition where,
        Supplier<TableUse> use,
        @Nullable Select select,
        @Nullable Cancellation cancellation) {

    public SqlRead followedBy(String clause) {
        return new SqlRead(sql, text + clause, budget, table, where, use, select, cancellation);
    }

    /** Runs it to its end. */
    public Future<PartialResult> on(SqlClient client) {
        return on(client, RowCollector::add);
    }

    /** If the budget refused the rows, that is reported instead of any failure that it caused. */
    Future<PartialResult> on(SqlClient client, BiConsumer<RowCollector<Row>, Row> taker) {
        RowCollector<Row> rows = sql.collector(budget);
        return client.preparedQuery(text)
                .collecting(Collector.of(() -> rows, taker, (one, _) -> one))
                .execute(sql.parameters())
                .transform(answer -> answer.succeeded() || rows.hasFailed()
                        ? Future.succeededFuture(rows.portion())
                        : Future.failedFuture(answer.cause()));
    }
}
