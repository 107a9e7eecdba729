package dev.plinth.store.sql.connection;

import io.vertx.core.Future;
import io.vertx.core.internal.ContextInternal;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.internal.SqlConnectionInternal;
import io.vertx.sqlclient.spi.connection.Connection;
import java.time.Duration;

/** One address in {@code DATABASE_URL}, and how its kind of database is spoken to. */
public interface Host {
    /** Each has session settings of its own, and names its pools in the metrics. */
    enum Purpose {
        RECORDS,
        PIPELINE,
        SCHEMA
    }

    /** Ends the server's side of a connection that was lost, and so frees its locks. It is run on another connection. */
    @FunctionalInterface
    interface Terminator {
        Future<?> terminate(SqlClient other);
    }

    record Opened(WatchedConnection connection, ServerRole role, Terminator terminator) {}

    /** Connects, signs in and sets the session up. It is called on the attempt's event loop. */
    Future<Opened> open(ConnectAttempt attempt, Purpose purpose);

    Duration connectTimeout();

    Future<ServerRole> role(SqlClient client);

    /** Gives a connection the driver's public interface. */
    SqlConnectionInternal wrap(ContextInternal context, Connection connection);

    /** As messages name it, with no credentials. */
    String address();

    /** Whether the server at the other end of a connection takes writes. */
    enum ServerRole {
        WRITABLE,
        /** It has been told to refuse writes. MySQL's replicas are of this kind, since they look no different. */
        READ_ONLY,
        /** It replays another server's log, so what it shows may be old. */
        STANDBY
    }
}
