package dev.plinth.store.mysql.records;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Table;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.time.Deadline;
import dev.plinth.store.mysql.connection.MySqlConnections;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.sql.SqlSession;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Blocks writes to a table while a schema change is altering it. Each table has a fence row, which writers lock in
 * share mode and a change marks as closed. Since it is data, it stays closed after a crash until the change has been
 * undone.
 *
 * <p>A writer that finds a closed fence rolls back before it waits, because the change may need the locks that it
 * holds.
 */
final class Fences {
    private static final Backoff POLLING = Backoff.doubling(Duration.ofMillis(10), Duration.ofMillis(320));

    private final MySqlConnections connections;
    private final String enter;
    private final String closed;
    private final Map<Ids, Promise<Boolean>> looks = new ConcurrentHashMap<>();

    private record Ids(long first, long last) {}

    Fences(MySqlConnections connections, MySqlNames names) {
        this.connections = connections;
        this.enter = names.own("SELECT closed FROM @fences WHERE table_id = ? LOCK IN SHARE MODE");
        this.closed = names.own("SELECT 1 FROM @fences WHERE closed AND table_id BETWEEN ? AND ? LIMIT 1");
    }

    /** Whether the table may be written. If so, no change touches it until the session's transaction ends. */
    Future<Boolean> enter(SqlSession session, Table table) {
        return session.connection()
                .preparedQuery(enter)
                .execute(Tuple.of(table.id()))
                .map(rows -> rows.stream().noneMatch(row -> row.getBoolean(0)));
    }

    /** @param table null to wait for every table */
    Future<Void> opened(@Nullable Table table) {
        Ids ids = table == null ? new Ids(0, Long.MAX_VALUE) : new Ids(table.id(), table.id());
        Deadline deadline = Deadline.in(connections.statementTimeout());
        return areOpen(ids).compose(open -> open ? Future.succeededFuture() : opened(ids, 1, deadline));
    }

    private Future<Void> opened(Ids ids, int looksSoFar, Deadline deadline) {
        if (deadline.hasPassed()) {
            return Future.failedFuture(ErrorCode.TIMEOUT.because(
                    "A schema change has held a table for longer than STATEMENT_TIMEOUT allows. Try again."));
        }
        return nextLook(ids, POLLING.delay(looksSoFar))
                .compose(open -> open ? Future.succeededFuture() : opened(ids, looksSoFar + 1, deadline));
    }

    /** All waiters share one poll, so that thousands of them take no connections from other tables. */
    private Future<Boolean> nextLook(Ids ids, Duration pause) {
        Promise<Boolean> own = Promise.promise();
        Promise<Boolean> planned = looks.putIfAbsent(ids, own);
        if (planned == null) {
            connections.vertx().timer(pause.toMillis()).onComplete(_ -> {
                looks.remove(ids);
                areOpen(ids).onComplete(own);
            });
        }
        return Trace.borrowing((planned == null ? own : planned).future());
    }

    private Future<Boolean> areOpen(Ids ids) {
        return connections.run(closed, Tuple.of(ids.first(), ids.last())).map(rows -> rows.size() == 0);
    }
}
