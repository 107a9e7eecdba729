package dev.plinth.store.postgres.connection;

import dev.plinth.store.sql.connection.WatchedConnection;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.impl.PgConnectionFactory;
import io.vertx.pgclient.impl.PgConnectionImpl;
import io.vertx.pgclient.impl.PgSocketConnection;
import io.vertx.sqlclient.spi.connection.Connection;

/** The driver's connection class, but for the methods that expect to find its socket where a {@link WatchedConnection} is. */
final class PostgresConnection extends PgConnectionImpl {
    private final WatchedConnection watched;

    PostgresConnection(ContextInternal context, Connection connection) {
        super((PgConnectionFactory) ((WatchedConnection) connection.unwrap()).factory(), context, connection);
        this.watched = (WatchedConnection) connection.unwrap();
    }

    @Override
    public int processId() {
        return ((PgSocketConnection) watched.socket()).getProcessId();
    }

    @Override
    public int secretKey() {
        return ((PgSocketConnection) watched.socket()).getSecretKey();
    }

    /** Off an event loop, the driver may miss the moment at which it has to ask for TLS. */
    @Override
    public Future<Void> cancelRequest() {
        Promise<Void> sent = context.owner().promise();
        watched.socket()
                .context()
                .runOnContext(_ -> ((PgConnectionFactory) factory)
                        .cancelRequest((PgConnectOptions) watched.options(), processId(), secretKey())
                        .onComplete(sent));
        return sent.future();
    }
}
