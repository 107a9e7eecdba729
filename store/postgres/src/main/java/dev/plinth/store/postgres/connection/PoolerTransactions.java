package dev.plinth.store.postgres.connection;

import io.vertx.core.Completable;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.Tuple;
import io.vertx.sqlclient.codec.SocketConnectionBase;
import io.vertx.sqlclient.internal.QueryResultHandler;
import io.vertx.sqlclient.spi.protocol.CommandBase;
import io.vertx.sqlclient.spi.protocol.CommandScheduler;
import io.vertx.sqlclient.spi.protocol.ExtendedQueryCommand;
import io.vertx.sqlclient.spi.protocol.QueryCommandBase;
import io.vertx.sqlclient.spi.protocol.SimpleQueryCommand;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Sends a connection's statements through a pooler such as PgBouncer, which may give each transaction another session
 * of the server. Nothing may outlast a transaction there, so each one begins with Plinth's settings, and a statement
 * outside any gets one of its own. What is added is pipelined, and costs no round trip.
 *
 * <p>Each transaction also takes a lock that is this connection's alone, by which another connection can find it.
 */
final class PoolerTransactions implements CommandScheduler {
    private static final String HOLDER =
            " FROM pg_locks WHERE locktype = 'advisory' AND objsubid = 1 AND classid::int8 << 32 | objid::int8 = $1";

    private final long mark = ThreadLocalRandom.current().nextLong(Long.MAX_VALUE);
    private final SocketConnectionBase socket;
    private final String setup;

    /** Only the socket's event loop touches it. */
    private boolean inTransaction;

    PoolerTransactions(SocketConnectionBase socket, SessionSettings settings) {
        this.socket = socket;
        this.setup = "SELECT " + String.join(", ", settings.inTransaction()) + ", pg_advisory_xact_lock_shared(" + mark
                + ")::text";
    }

    /** Stops the statement under way. The protocol's own cancel request can crash PgBouncer 1.18. */
    Future<?> cancelFrom(SqlClient other) {
        return other.preparedQuery("SELECT pg_cancel_backend(pid)" + HOLDER).execute(Tuple.of(mark));
    }

    /** Ends the transaction that was open when this connection was lost. */
    Future<?> terminateFrom(SqlClient other) {
        return other.preparedQuery("SELECT pg_terminate_backend(pid)" + HOLDER).execute(Tuple.of(mark));
    }

    @Override
    public <R> void schedule(CommandBase<R> command, Completable<R> handler) {
        ((ContextInternal) socket.context()).emit(_ -> {
            if (command instanceof QueryCommandBase<?> query) {
                @SuppressWarnings("unchecked") // A query is a CommandBase<Boolean>.
                Completable<Boolean> answer = (Completable<Boolean>) handler;
                send(query, answer);
            } else {
                socket.schedule(command, handler);
            }
        });
    }

    private <T> void send(QueryCommandBase<T> query, Completable<Boolean> answer) {
        String sql = query.sql();
        if (inTransaction) {
            inTransaction = !sql.equals("COMMIT") && !sql.equals("ROLLBACK");
            socket.schedule(withoutRetry(query), answer);
        } else if (sql.startsWith("BEGIN")) {
            inTransaction = true;
            // Settings that follow the BEGIN come after ours, and so prevail. But ours take the transaction's snapshot,
            // which must follow its table locks.
            String[] parts = sql.contains("; LOCK TABLE ") ? new String[] {sql} : sql.split(";", 2);
            String begin = parts[0] + "; " + setup + (parts.length == 2 ? ";" + parts[1] : "");
            socket.schedule(
                    new SimpleQueryCommand<>(begin, false, false, query.collector(), query.resultHandler()), answer);
        } else {
            sendAlone(query, answer);
        }
    }

    /** The first failure is the cause of those after it, and a write has not happened until its commit is answered. */
    private void sendAlone(QueryCommandBase<?> query, Completable<Boolean> answer) {
        Promise<Boolean> begun = Promise.promise();
        Promise<Boolean> ran = Promise.promise();
        Promise<Boolean> committed = Promise.promise();
        socket.schedule(simple("BEGIN; " + setup), begun);
        socket.schedule(withoutRetry(query), ran);
        socket.schedule(simple("COMMIT"), committed);
        committed
                .future()
                .transform(_ -> begun.future())
                .compose(_ -> ran.future())
                .compose(committed.future()::map)
                .onComplete(answer);
    }

    /** The driver prepares some failed statements a second time. In a transaction, that would only hide the error. */
    private static <T> QueryCommandBase<T> withoutRetry(QueryCommandBase<T> query) {
        return query instanceof ExtendedQueryCommand<T> extended
                        && !extended.isBatch()
                        && extended.preparedStatement() == null
                ? ExtendedQueryCommand.createQuery(
                        query.sql(),
                        extended.options(),
                        null,
                        extended.params(),
                        false,
                        query.collector(),
                        query.resultHandler())
                : query;
    }

    private static SimpleQueryCommand<Void> simple(String sql) {
        return new SimpleQueryCommand<>(
                sql, false, false, SocketConnectionBase.NULL_COLLECTOR, QueryResultHandler.NOOP_HANDLER);
    }
}
