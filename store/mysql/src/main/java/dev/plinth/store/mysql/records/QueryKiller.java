package dev.plinth.store.mysql.records;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.store.sql.PooledReads.CancelSignal;
import io.vertx.core.Future;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.internal.SqlConnectionInternal;
import java.util.function.Supplier;

/** Sends {@code KILL QUERY} on another connection, which needs no privilege for a session of the same user. */
final class QueryKiller implements CancelSignal {
    private static final String IDENTIFY = "SELECT CONNECTION_ID(), CONCAT(@@hostname, ':', @@port)";

    private final Pool pool;

    /** By the driver's own connection, which outlasts each loan from the pool. */
    private final Cache<Object, ServerThread> threads =
            Caffeine.newBuilder().weakKeys().build();

    /** Behind a balancer, the same id on another server is someone else's. */
    private record ServerThread(long id, String server) {}

    QueryKiller(Pool pool) {
        this.pool = pool;
    }

    @Override
    public Supplier<Future<?>> prepare(SqlConnection connection) {
        Future<ServerThread> running = identify(connection);
        return () -> running.compose(target -> pool.withConnection(other -> identify(other)
                .compose(own -> own.server().equals(target.server()) && own.id() != target.id()
                        ? other.query("KILL QUERY " + target.id()).execute()
                        : Future.succeededFuture())));
    }

    private Future<ServerThread> identify(SqlConnection connection) {
        Object physical = ((SqlConnectionInternal) connection).unwrap().unwrap();
        ServerThread known = threads.getIfPresent(physical);
        return known != null
                ? Future.succeededFuture(known)
                : connection
                        .query(IDENTIFY)
                        .execute()
                        .map(rows -> rows.iterator().next())
                        .map(row -> new ServerThread(row.getLong(0), row.getString(1)))
                        .onSuccess(thread -> threads.put(physical, thread));
    }
}
