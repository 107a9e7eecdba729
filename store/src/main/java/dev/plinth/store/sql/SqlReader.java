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
import io.vertx.sqlclient.Tuple;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs reads on a pool or on one connection. */
public final class SqlReader implements Reader {
    private final Supplier<Sql> statements;
    private final SqlClient client;
    private final @Nullable Lanes lanes;
    private final Recovery recovery;

    /** Answers a read that has failed, most often with the failure in Plinth's terms. */
    @FunctionalInterface
    public interface Recovery {
        Future<List<Object[]>> from(Throwable failure, Sql read);
    }

    public SqlReader(Supplier<Sql> statements, SqlClient client, @Nullable Lanes lanes, Recovery recovery) {
        this.statements = statements;
        this.client = client;
        this.lanes = lanes;
        this.recovery = recovery;
    }

    @Override
    public void admit() {
        if (lanes != null) {
            lanes.backlog().admit();
        }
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
        return send(sql.text(), sql.parameters(), select)
                .transform(rows -> rows.succeeded() ? decoded(sql, rows.result()) : recovery.from(rows.cause(), sql));
    }

    private Future<RowSet<Row>> send(String text, Tuple parameters, @Nullable Select select) {
        if (lanes == null) {
            return client.preparedQuery(text).execute(parameters);
        }
        return select != null && lanes.quick().admits(select, text)
                ? lanes.quick().run(text, parameters)
                : lanes.backlog().counting(client.preparedQuery(text).execute(parameters));
    }

    private Future<List<Object[]>> decoded(Sql sql, RowSet<Row> rows) {
        try {
            return Future.succeededFuture(sql.decode(rows));
        } catch (PlinthException ofAnotherType) {
            return recovery.from(ofAnotherType, sql);
        }
    }
}
