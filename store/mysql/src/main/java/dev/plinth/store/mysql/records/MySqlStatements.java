package dev.plinth.store.mysql.records;

import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Table;
import dev.plinth.core.time.Deadline;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.connection.MySqlConnections;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.AdminSqlText;
import dev.plinth.store.mysql.sql.MySqlDialect;
import dev.plinth.store.mysql.sql.MySqlStatementSql;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import io.vertx.core.Future;
import io.vertx.sqlclient.PreparedStatement;
import io.vertx.sqlclient.SqlResult;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** Runs the SQL of cron jobs. MySQL has no timeout for a write, so one that runs too long is killed from outside. */
final class MySqlStatements implements SqlStatements {
    private final MySqlConnections connections;
    private final MySqlDialect dialect;
    private final Fences fences;

    MySqlStatements(MySqlConnections connections, MySqlDialect dialect, Fences fences) {
        this.connections = connections;
        this.dialect = dialect;
        this.fences = fences;
    }

    @Override
    public void vet(List<SqlView> statements) {
        List<MySqlStatementSql> written = write(statements);
        connections.inTransaction(session -> {
            written.forEach(statement -> session.connection()
                    .prepare(statement.text())
                    .compose(PreparedStatement::close)
                    .recover(MySqlStatements::failed)
                    .await());
            return Nothing.NOTHING;
        });
    }

    @Override
    public List<Long> run(List<SqlView> statements, Duration timeout) {
        List<MySqlStatementSql> written = write(statements);
        Deadline deadline = Deadline.in(timeout);
        List<Table> targets = written.stream()
                .flatMap(statement -> statement.target().stream())
                .toList();
        targets.forEach(table -> fences.opened(table).await());
        return connections.inTransaction(
                "; SET " + dialect.flavor().timeout(Duration.ZERO),
                ", " + dialect.flavor().timeout(connections.statementTimeout()),
                session -> {
                    session.allowStatementsOf(timeout);
                    Revisions revisions = new Revisions(dialect.names(), fences);
                    targets.forEach(table -> revisions.enter(session, table));
                    long connectionId = session.run("SELECT CONNECTION_ID()")
                            .iterator()
                            .next()
                            .getLong(0);
                    return written.stream()
                            .map(statement -> execute(session, statement, connectionId, deadline))
                            .toList();
                });
    }

    private List<MySqlStatementSql> write(List<SqlView> statements) {
        return statements.stream()
                .map(statement -> new MySqlStatementSql(dialect.names(), statement))
                .toList();
    }

    /** The rows of a result are counted, and not kept. A kill is waited for, so that it cannot hit a later statement. */
    private long execute(SqlSession session, MySqlStatementSql statement, long connectionId, Deadline deadline) {
        io.vertx.core.Timer timer =
                connections.vertx().timer(Math.max(1, deadline.remaining().toMillis()));
        Future<?> killed = timer.compose(_ ->
                connections.schemaPool().query("KILL QUERY " + connectionId).execute());
        try {
            SqlResult<Long> result = session.connection()
                    .preparedQuery(statement.text())
                    .collecting(Collectors.counting())
                    .execute()
                    .recover(MySqlStatements::failed)
                    .await();
            return statement.target().isPresent() ? result.rowCount() : result.value();
        } finally {
            timer.cancel();
            killed.otherwiseEmpty().await();
        }
    }

    private static <T> Future<T> failed(Throwable failure) {
        if (MySqlErrors.isTimeout(failure)) {
            return Future.failedFuture(StoreErrors.cronTimeout());
        }
        Throwable translated = MySqlErrors.translate(failure);
        return Future.failedFuture(
                MySqlErrors.number(failure) == 0
                                || (translated instanceof PlinthException refusal
                                        && refusal.code() == ErrorCode.UNAVAILABLE)
                        ? translated
                        : SqlStatements.refusal("was refused by the database: " + AdminSqlText.complaint(failure)));
    }
}
