package dev.plinth.store.postgres.records;

import dev.plinth.core.schema.Column;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.TableUse;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresDialect;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.PostgresViewSql;
import dev.plinth.store.read.Reader;
import dev.plinth.store.sql.PooledReads;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlReader;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import io.vertx.core.Future;
import io.vertx.pgclient.PgException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

final class PostgresViews implements SqlViews {
    private final PostgresConnections connections;
    private final PooledReads pool;
    private final PostgresNames names;

    PostgresViews(PostgresConnections connections, PooledReads pool, PostgresNames names) {
        this.pool = pool;
        this.connections = connections;
        this.names = names;
    }

    @Override
    public List<Column> describe(SqlView view) {
        return pool.admission()
                .holding(
                        TableUse.ANY_READ,
                        () -> connections.inTransaction(
                                "BEGIN; SET LOCAL standard_conforming_strings = on",
                                session -> ViewVetting.describe(session, names, view)));
    }

    @Override
    public <T> T read(SqlView view, List<Column> columns, Duration timeout, Function<Reader, T> work) {
        String begin =
                "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL standard_conforming_strings = on; SET LOCAL statement_timeout = "
                        + timeout.toMillis();
        Consumer<Sql> result = PostgresViewSql.result(view, columns);
        return pool.admission()
                .holding(
                        TableUse.of(view),
                        () -> connections.inTransaction(begin, session -> {
                            session.allowStatementsOf(timeout);
                            return work.apply(new SqlReader(
                                    () -> new Sql(new PostgresDialect(names), result),
                                    pool.within(session.connection(), true),
                                    (failure, _) -> Future.failedFuture(explain(failure, timeout))));
                        }));
    }

    private static Throwable explain(Throwable failure, Duration timeout) {
        String state = failure instanceof PgException refused ? refused.getSqlState() : "";
        if (state.equals("57014")) {
            return StoreErrors.viewTimeout(timeout);
        }
        return state.startsWith("2") ? StoreErrors.viewFailed(state) : PostgresErrors.translate(failure);
    }
}
