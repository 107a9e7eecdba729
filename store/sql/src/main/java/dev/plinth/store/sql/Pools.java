package dev.plinth.store.sql;

import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.connection.WatchedConnection;
import io.vertx.core.Future;
import io.vertx.core.VertxException;
import io.vertx.core.http.ConnectionPoolTooBusyException;
import io.vertx.sqlclient.PoolOptions;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** How the connections to an SQL server are pooled. Every wait for one is bounded, in length and in time. */
public final class Pools {
    /** For each {@link PipelinedReads}. */
    public static final int PIPELINED_CONNECTIONS = 2;

    /** One for a change and one for reading the catalog, apart from the pool so that neither waits behind records. */
    public static final int SCHEMA_CONNECTIONS = 2;

    private static final int MOST_WAITING = 2_048;

    private Pools() {}

    public static PoolOptions options(StoreSettings settings, int size) {
        return new PoolOptions()
                .setMaxSize(size)
                .setMaxWaitQueueSize(MOST_WAITING)
                .setConnectionTimeout((int) Math.min(settings.poolWait().toMillis(), Integer.MAX_VALUE))
                .setConnectionTimeoutUnit(TimeUnit.MILLISECONDS);
    }

    /**
     * Closes the underlying connection, so that the pool does not reuse it. The caller must still close the pooled
     * handle.
     */
    public static Future<Void> discard(SqlConnection connection) {
        return WatchedConnection.of(connection).drop();
    }

    /** A failure of the pool or the network in Plinth's terms, and any other as it is. */
    public static Throwable translate(Throwable failure) {
        if (failure instanceof ConnectionPoolTooBusyException
                || failure instanceof TimeoutException
                || (failure instanceof VertxException
                        && String.valueOf(failure.getMessage()).startsWith("Timeout"))) {
            return StoreErrors.busy();
        }
        return failure instanceof IOException || failure instanceof VertxException
                ? StoreErrors.unreachable(failure)
                : failure;
    }
}
