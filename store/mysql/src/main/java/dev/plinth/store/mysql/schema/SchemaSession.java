package dev.plinth.store.mysql.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.sql.connection.WatchedConnection;
import io.vertx.core.Future;
import io.vertx.mysqlclient.MySQLException;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;

/** A connection for schema work, on which each statement commits by itself. Its methods block. */
public record SchemaSession(SqlConnection connection, MySqlNames names) {
    public RowSet<Row> run(String sql) {
        return await(connection.query(sql).execute());
    }

    /** For a statement on the store's own tables, named as {@link MySqlNames#own} has them. */
    public RowSet<Row> own(String sql, Object... parameters) {
        return run(names.own(sql), Tuple.from(parameters));
    }

    public RowSet<Row> run(String sql, Tuple parameters) {
        return await(connection.preparedQuery(sql).execute(parameters));
    }

    public Row first(String sql) {
        return run(sql).iterator().next();
    }

    /** Empty if the server refuses it with one of these numbers. */
    public Optional<RowSet<Row>> unless(Set<Integer> numbers, String sql) {
        return await(connection
                .query(sql)
                .execute()
                .map(Optional::of)
                .recover(failure -> numbers.contains(MySqlErrors.number(failure))
                        ? Future.succeededFuture(Optional.empty())
                        : Future.failedFuture(failure)));
    }

    /** Under the lock that every node shares. The server frees it when a node dies, but not before its last statement has ended. */
    public <T> T locked(Supplier<T> work) {
        if (!lock(SchemaContract.LONGEST_CHANGE)) {
            throw ErrorCode.TIMEOUT.because("Another schema change is still running. Try again later.");
        }
        try {
            return work.get();
        } finally {
            unlock();
        }
    }

    /** Runs the work under the lock if nobody has it. */
    void ifUnlocked(Runnable work) {
        if (lock(Duration.ZERO)) {
            try {
                work.run();
            } finally {
                unlock();
            }
        }
    }

    void inTransaction(Runnable work) {
        run("BEGIN");
        try {
            work.run();
        } catch (RuntimeException failure) {
            connection.query("ROLLBACK").execute().otherwiseEmpty().await();
            throw failure;
        }
        run("COMMIT");
    }

    /** For a foreign key that is only put back, or a table that is only taken away. */
    void withoutKeyChecks(Runnable work) {
        run("SET foreign_key_checks = 0");
        try {
            work.run();
        } finally {
            connection
                    .query("SET foreign_key_checks = 1")
                    .execute()
                    .otherwiseEmpty()
                    .await();
        }
    }

    static <T> T await(Future<T> answer) {
        return SqlSession.await(answer, SchemaSession::translate);
    }

    private boolean lock(Duration wait) {
        WatchedConnection.of(connection).allowStatementsOf(SchemaContract.LONGEST_CHANGE);
        return Objects.equals(
                first("SELECT GET_LOCK(" + lockName() + ", " + wait.toSeconds() + ")")
                        .getLong(0),
                1L);
    }

    private void unlock() {
        connection
                .query("SELECT RELEASE_LOCK(" + lockName() + ")")
                .execute()
                .otherwiseEmpty()
                .await();
    }

    /** Such names are shared by all the server's databases, and have at most 64 characters. */
    private String lockName() {
        return "'plinth-" + UUID.nameUUIDFromBytes(names.home().getBytes(UTF_8)) + "'";
    }

    /** The same number means something else to DDL than to a record's write. */
    private static Throwable translate(Throwable failure) {
        if (!(failure instanceof MySQLException refusal)) {
            return MySqlErrors.translate(failure);
        }
        String reason = MySqlErrors.message(refusal);
        return switch (refusal.getErrorCode()) {
            case 1007, 1050, 1060 -> StoreErrors.nameTaken(reason);
            case 1062 -> StoreErrors.changeRefused("two rows would be the same to a unique index");
            case 1021, 1053, 1114, 1205, 1213, 1290, 1317, 1792, 1836, 1927 -> MySqlErrors.translate(failure);
            default -> StoreErrors.changeRefused(reason);
        };
    }
}
