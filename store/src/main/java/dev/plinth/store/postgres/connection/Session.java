package dev.plinth.store.postgres.connection;

import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;

/** One connection inside a transaction, used from one thread that may block. Its failures are already translated. */
public final class Session {
    private final SqlConnection connection;
    private final List<Future<?>> sent = new ArrayList<>();

    Session(SqlConnection connection) {
        this.connection = connection;
    }

    public SqlConnection connection() {
        return connection;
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

    void send(Future<?> answer) {
        sent.add(answer);
    }

    /** Answers come in order, so one wait does for all, and the first failure is the cause of those after it. */
    void awaitSent() {
        sent.getLast().otherwiseEmpty().await();
        sent.forEach(Session::await);
        sent.clear();
    }

    static <T> T await(Future<T> answer) {
        return (answer.succeeded() ? answer : answer.recover(PostgresErrors::failed)).await();
    }
}
