package dev.plinth.store.postgres.connection;

import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.sql.PooledReads.CancelSignal;
import dev.plinth.store.sql.Pools;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.sql.connection.Connector;
import dev.plinth.store.sql.connection.Host;
import dev.plinth.store.sql.connection.WatchedConnection;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgConnection;
import io.vertx.pgclient.spi.PgDriver;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.SqlConnection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A pool of connections to PostgreSQL. Every wait for one is bounded, in length and in time. */
public final class PostgresConnections {
    private final Connector connector;
    private final List<PostgresHost> hosts;
    private final String database;
    private final StoreSettings settings;
    private final Pool pool;

    private PostgresConnections(
            Connector connector,
            List<PostgresHost> hosts,
            String database,
            StoreSettings settings,
            Host.Purpose purpose) {
        this.connector = connector;
        this.hosts = hosts;
        this.database = database;
        this.settings = settings;
        int size = purpose == Host.Purpose.SCHEMA
                ? Pools.SCHEMA_CONNECTIONS
                : Admission.withReserve(settings).poolSize();
        this.pool = connector.pool(Pools.options(settings, size), purpose);
    }

    /** Blocks, and throws a {@code StartupException} with the reason if no host will do. */
    public static PostgresConnections open(Vertx vertx, StoreSettings settings) {
        PostgresAddress address = PostgresAddress.of(settings);
        address.tls().requireReadableFiles(vertx);
        List<PostgresHost> hosts = address.endpoints().stream()
                .map(endpoint -> new PostgresHost(address, endpoint))
                .toList();
        Connector connector =
                new Connector(vertx, settings, PgDriver.INSTANCE, hosts, address.target(), address.shuffled());
        connector.requireReachable(address.database());
        StoreSettings sized = hosts.stream().anyMatch(PostgresHost::isPooler)
                ? settings.withPoolSize(settings.poolSizeBehindPooler())
                : settings;
        return new PostgresConnections(connector, hosts, address.database(), sized, Host.Purpose.RECORDS);
    }

    /** A further pool, which shares the heartbeat. */
    public PostgresConnections forSchema() {
        return new PostgresConnections(connector, hosts, database, settings, Host.Purpose.SCHEMA);
    }

    public Pool pool() {
        return pool;
    }

    /** With the pool's size as it turned out, less the reserve of the {@link Admission} before it. */
    public StoreSettings settings() {
        return settings;
    }

    /**
     * Sends statements without waiting for earlier answers. It closes with the verticle that opens it. Empty behind a
     * pooler, where each statement has to wait for its own preparation.
     */
    public Optional<SqlClient> openPipeline() {
        return hosts.stream().anyMatch(PostgresHost::isPooler)
                ? Optional.empty()
                : Optional.of(
                        connector.pool(Pools.options(settings, Pools.PIPELINED_CONNECTIONS), Host.Purpose.PIPELINE));
    }

    /** For the connections of its pool. */
    public CancelSignal canceller() {
        return connection -> WatchedConnection.of(connection).scheduler() instanceof PoolerTransactions pooled
                ? () -> pooled.cancelFrom(pool)
                : PgConnection.cast(connection)::cancelRequest;
    }

    /** Fails if the server cannot be reached, or should take writes and does not. */
    public Future<Void> ping() {
        return connector.ping(pool).recover(PostgresErrors::failed);
    }

    /** The server as messages name it, with no credentials. */
    public String describe() {
        return connector.describe(database);
    }

    /**
     * Runs work between {@code begin} and a commit, or a rollback if it throws. Blocks.
     *
     * <p>{@code begin} is sent without waiting for its answer, since the work's first statement queues behind it.
     */
    public <T> T inTransaction(String begin, Function<SqlSession, T> work) {
        SqlConnection connection = SqlSession.await(pool.getConnection(), PostgresErrors::translate);
        boolean committed = false;
        try {
            SqlSession session = new SqlSession(connection, PostgresErrors::translate);
            session.send(connection.query(begin).execute());
            T result = work.apply(session);
            session.send(connection.query("COMMIT").execute());
            session.awaitSent();
            committed = true;
            return result;
        } catch (RuntimeException failure) {
            // Cut inside its transaction, it makes a pooler give up its own connection to that server too.
            if (StoreErrors.isReadOnly(failure)) {
                Pools.discard(connection);
            }
            throw failure;
        } finally {
            Future<?> ended = committed
                    ? Future.succeededFuture()
                    : connection.query("ROLLBACK").execute();
            ended.eventually(connection::close);
        }
    }

    public Future<Void> close() {
        connector.close();
        return pool.close();
    }
}
