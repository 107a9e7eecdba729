package dev.plinth.store.mysql.records;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.TableUse;
import dev.plinth.store.mysql.connection.MySqlConnections;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.AdminSqlText;
import dev.plinth.store.mysql.sql.MySqlDialect;
import dev.plinth.store.mysql.sql.MySqlViewSql;
import dev.plinth.store.mysql.sql.ViewColumns;
import dev.plinth.store.read.Reader;
import dev.plinth.store.sql.PooledReads;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlReader;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import dev.plinth.store.view.ViewText;
import io.vertx.core.Future;
import io.vertx.mysqlclient.MySQLException;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

final class MySqlViews implements SqlViews {
    /** Begins a transaction that reads one moment and can write nothing. */
    static final String SNAPSHOT =
            "; SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY";

    private final MySqlConnections connections;
    private final PooledReads pool;
    private final MySqlDialect dialect;

    MySqlViews(MySqlConnections connections, PooledReads pool, MySqlDialect dialect) {
        this.pool = pool;
        this.connections = connections;
        this.dialect = dialect;
    }

    @Override
    public List<Column> describe(SqlView view) {
        String query = new MySqlViewSql(dialect, view).overEmptySources();
        // A prepared statement is exactly one statement.
        RowSet<Row> nothing = pool.admission()
                .holding(
                        TableUse.ANY_READ,
                        () -> connections.inTransaction(
                                SNAPSHOT,
                                "",
                                session -> session.connection()
                                        .preparedQuery(query)
                                        .execute()
                                        .recover(failure -> Future.failedFuture(explainVetting(failure)))
                                        .await()));
        return new ViewColumns(view).of(nothing.columnDescriptors());
    }

    @Override
    public <T> T read(SqlView view, List<Column> columns, Duration timeout, Function<Reader, T> work) {
        Consumer<Sql> result = new MySqlViewSql(dialect, view).result(columns);
        return pool.admission()
                .holding(
                        TableUse.of(view),
                        () -> connections.inTransaction(
                                "; SET " + dialect.flavor().timeout(timeout) + SNAPSHOT,
                                ", " + dialect.flavor().timeout(connections.statementTimeout()),
                                session -> {
                                    session.allowStatementsOf(timeout);
                                    return work.apply(new SqlReader(
                                            () -> new Sql(dialect, result),
                                            pool.within(session.connection(), true),
                                            (failure, _) -> Future.failedFuture(explain(failure, timeout))));
                                }));
    }

    /** With no database chosen, a table that is no source is missing whether or not it exists. */
    private static Throwable explainVetting(Throwable failure) {
        Throwable translated = MySqlErrors.translate(failure);
        if (MySqlErrors.number(failure) == 0
                || (translated instanceof PlinthException refusal
                        && refusal.code().status() >= ErrorCode.INTERNAL.status()
                        && refusal.code() != ErrorCode.SCHEMA_CHANGED)) {
            return translated;
        }
        return switch (MySqlErrors.number(failure)) {
            case 1046, 1051, 1054, 1109 ->
                ErrorCode.UNKNOWN_FIELD.because(
                        "The view's SQL names something missing: " + AdminSqlText.complaint(failure) + ".");
            default -> ViewText.refusal("is not valid: " + AdminSqlText.complaint(failure));
        };
    }

    private static Throwable explain(Throwable failure, Duration timeout) {
        if (MySqlErrors.isTimeout(failure)) {
            return StoreErrors.viewTimeout(timeout);
        }
        Throwable translated = MySqlErrors.translate(failure);
        boolean byTheData =
                translated instanceof PlinthException refusal ? refusal.code() == ErrorCode.INVALID_VALUE : true;
        return failure instanceof MySQLException refused && byTheData
                ? StoreErrors.viewFailed(refused.getSqlState())
                : translated;
    }
}
