package dev.plinth.store.sql;

import dev.plinth.store.sql.connection.WatchedConnection;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** One connection inside a transaction, used from one thread that may block. Its failures are already translated. */
public final class SqlSession {
    private final SqlConnection connection;
    private final UnaryOperator<Throwable> errors;
    private final List<Future<?>> sent = new ArrayList<>();

    public SqlSession(SqlConnection connection, UnaryOperator<Throwable> errors) {
        this.errors = errors;
        this.connection = connection;
    }

    public SqlConnection connection() {
        return connection;
    }

    /** For work that has a timeout of its own. Without this, its connection is given up after {@code STATEMENT_TIMEOUT}. */
    public void allowStatementsOf(Duration longest) {
        WatchedConnection.of(connection).allowStatementsOf(longest);
    }

    public RowSet<Row> run(String sql, Tuple parameters) {
        Future<RowSet<Row>> answer = connection.preparedQuery(sql).execute(parameters);
        send(answer);
        awaitSent();
        return answer.result();
    }

    /** For statements with no parameters that are not worth preparing, such as DDL. */
    public RowSet<Row> run(String sql) {
        Future<RowSet<Row>> answer = connection.query(sql).execute();
        send(answer);
        awaitSent();
        return answer.result();
    }

    /** Saves a round trip: if the statement fails, the next one that is waited for throws, or else the commit does. */
    public void runLater(String sql, Tuple parameters) {
        send(connection.preparedQuery(sql).execute(parameters));
    }

    /** As {@link #runLater}, for a statement that the caller has sent. */
    public void send(Future<?> answer) {
        sent.add(answer);
    }

    /** The failure of a statement that has not been waited for, which is the cause of any failure after it. */
    public Optional<Throwable> unseenFailure() {
        return sent.stream().filter(Future::failed).map(Future::cause).findFirst();
    }

    /** Answers come in order, so one wait does for all, and the first failure is the cause of those after it. */
    public void awaitSent() {
        if (!sent.isEmpty()) {
            sent.getLast().otherwiseEmpty().await();
        }
        sent.forEach(answer -> await(answer, errors));
        sent.clear();
    }

    public static <T> T await(Future<T> answer, UnaryOperator<Throwable> errors) {
        return (answer.succeeded() ? answer : answer.recover(failure -> Future.<T>failedFuture(errors.apply(failure))))
                .await();
    }
}
