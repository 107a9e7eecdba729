package dev.plinth.store.sql;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlClient;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs reads on a pool or on one connection. */
public final class SqlReader implements Reader {
    private final Supplier<Sql> statements;
    private final SqlClient client;
    private final @Nullable QuickLane quickLane;
    private final Recovery recovery;

    /** Answers a read that has failed, most often with the failure in Plinth's terms. */
    @FunctionalInterface
    public interface Recovery {
        Future<List<Object[]>> from(Throwable failure, Sql read);
    }

    public SqlReader(Supplier<Sql> statements, SqlClient client, @Nullable QuickLane quickLane, Recovery recovery) {
        this.statements = statements;
        this.client = client;
        this.quickLane = quickLane;
        this.recovery = recovery;
    }

    @Override
    public Future<List<Object[]>> select(Select select) {
        return run(sql -> SelectSql.select(sql, select), select);
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return run(sql -> SelectSql.count(sql, table, where), null).map(rows -> (Long) rows.getFirst()[0]);
    }

    @Override
    public Future<List<Object[]>> aggregate(Aggregation aggregation) {
        return run(sql -> AggregateSql.of(sql, aggregation), null);
    }

    private Future<List<Object[]>> run(Consumer<Sql> writer, @Nullable Select select) {
        Sql sql = statements.get();
        try {
            writer.accept(sql);
        } catch (PlinthException beyondTheDialect) {
            return Future.failedFuture(beyondTheDialect);
        }
        String text = sql.text();
        Future<RowSet<Row>> answer = quickLane != null && select != null && quickLane.admits(select, text)
                ? quickLane.run(text, sql.parameters())
                : client.preparedQuery(text).execute(sql.parameters());
        return answer.transform(
                rows -> rows.succeeded() ? decoded(sql, rows.result()) : recovery.from(rows.cause(), sql));
    }

    private Future<List<Object[]>> decoded(Sql sql, RowSet<Row> rows) {
        try {
            return Future.succeededFuture(sql.decode(rows));
        } catch (PlinthException ofAnotherType) {
            return recovery.from(ofAnotherType, sql);
        }
    }
}
