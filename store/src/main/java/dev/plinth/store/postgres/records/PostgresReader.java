package dev.plinth.store.postgres.records;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.AggregateSql;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.SelectSql;
import dev.plinth.store.postgres.sql.Sql;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlClient;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs reads on a pool or on one connection. */
final class PostgresReader implements Reader {
    private final Supplier<Sql> statements;
    private final SqlClient client;
    private final @Nullable QuickLane quickLane;
    private final UnaryOperator<Throwable> errors;

    PostgresReader(PostgresNames names, SqlClient client, @Nullable QuickLane quickLane) {
        this(() -> new Sql(names), client, quickLane, PostgresErrors::translate);
    }

    PostgresReader(
            Supplier<Sql> statements,
            SqlClient client,
            @Nullable QuickLane quickLane,
            UnaryOperator<Throwable> errors) {
        this.statements = statements;
        this.client = client;
        this.quickLane = quickLane;
        this.errors = errors;
    }

    @Override
    public Future<List<Object[]>> select(Select select) {
        Sql sql = SelectSql.select(statements.get(), select);
        String text = sql.text();
        return quickLane != null && quickLane.admits(select, text)
                ? decoded(sql, quickLane.run(text, sql.parameters()))
                : run(sql);
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return run(SelectSql.count(statements.get(), table, where)).map(rows -> (Long) rows.getFirst()[0]);
    }

    @Override
    public Future<List<Object[]>> aggregate(Aggregation aggregation) {
        return run(AggregateSql.of(statements.get(), aggregation));
    }

    private Future<List<Object[]>> run(Sql sql) {
        return decoded(sql, client.preparedQuery(sql.text()).execute(sql.parameters()));
    }

    private Future<List<Object[]>> decoded(Sql sql, Future<RowSet<Row>> answer) {
        return answer.transform(rows -> rows.succeeded()
                ? Future.succeededFuture(sql.decode(rows.result()))
                : Future.failedFuture(errors.apply(rows.cause())));
    }
}
