package dev.plinth.store.postgres.records;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.postgres.connection.PostgresErrors;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.Sql;
import dev.plinth.store.postgres.sql.ViewSql;
import dev.plinth.store.read.Reader;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.view.ViewText;
import io.vertx.pgclient.PgException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

final class PostgresViews implements SqlViews {
    private final PostgresConnections connections;
    private final PostgresNames names;

    PostgresViews(PostgresConnections connections, PostgresNames names) {
        this.connections = connections;
        this.names = names;
    }

    @Override
    public List<Column> describe(SqlView view) {
        return connections.inTransaction(
                "BEGIN; SET LOCAL standard_conforming_strings = on",
                session -> ViewVetting.describe(session, names, view));
    }

    @Override
    public <T> T read(SqlView view, List<Column> columns, Duration timeout, Function<Reader, T> work) {
        String begin =
                "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL standard_conforming_strings = on; SET LOCAL statement_timeout = "
                        + timeout.toMillis();
        Consumer<Sql> result = ViewSql.result(view, columns);
        return connections.inTransaction(
                begin,
                session -> work.apply(new PostgresReader(
                        () -> new Sql(names, result),
                        session.connection(),
                        null,
                        failure -> explain(failure, timeout))));
    }

    /** The server's message may quote a value from a row that is hidden from the caller, so only its code is told. */
    private static Throwable explain(Throwable failure, Duration timeout) {
        String state = failure instanceof PgException refused ? refused.getSqlState() : "";
        if (state.equals("57014")) {
            return ErrorCode.TIMEOUT.because("The view ran longer than " + timeout.toMillis() + " ms (VIEW_TIMEOUT).");
        }
        return state.startsWith("2")
                ? ViewText.refusal(
                        "failed on the data with SQLSTATE " + state + ", such as by a bad cast or a division by zero")
                : PostgresErrors.translate(failure);
    }
}
