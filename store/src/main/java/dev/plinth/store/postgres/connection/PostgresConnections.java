package dev.plinth.store.postgres.connection;

import dev.plinth.store.Backlog;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.Pools;
import dev.plinth.store.sql.Session;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.SqlConnection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** The connections to one PostgreSQL server. Every wait for one is bounded, in length and in time. */
public final class PostgresConnections {
    private final Vertx vertx;
    private final StoreSettings settings;
    private final PgConnectOptions options;
    private final Pool pool;
    private final Backlog backlog;

    /**
     * Connects to nothing yet.
     *
     * @param purpose names the pool in the metrics
     */
    public PostgresConnections(Vertx vertx, StoreSettings settings, String purpose) {
        this.vertx = vertx;
        this.settings = settings;
        this.backlog = new Backlog(settings);
        this.options = PostgresAddress.options(settings);
        this.pool = PgBuilder.pool()
                .with(Pools.options(settings, settings.poolSize()).setName(purpose))
                .connectingTo(options)
                .using(vertx)
                .build();
    }

    public Pool pool() {
        return pool;
    }

    /** Of the reads that wait for {@link #pool()}. */
    public Backlog backlog() {
        return backlog;
    }

    /**
     * Sends statements without waiting for earlier answers. It closes with the verticle that opens it.
     *
     * <p>They follow an index, and take less time to run than to plan. Left to choose, PostgreSQL plans some afresh
     * each time, depending on the rows that its statistics happened to sample.
     */
    public SqlClient openPipeline() {
        Map<String, String> properties = new HashMap<>(options.getProperties());
        properties.putIfAbsent("plan_cache_mode", "force_generic_plan");
        return PgBuilder.client()
                .with(Pools.options(settings, Pools.PIPELINED_CONNECTIONS).setName("pipeline"))
                .connectingTo(new PgConnectOptions(options).setProperties(properties))
                .using(vertx)
                .build();
    }

    /** The server as messages name it, with no credentials. */
    public String describe() {
        return options.getHost() + ":" + options.getPort() + "/" + options.getDatabase();
    }

    /**
     * Runs work between {@code begin} and a commit, or a rollback if it throws. Blocks.
     *
     * <p>{@code begin} is sent without waiting for its answer, since the work's first statement queues behind it.
     */
    public <T> T inTransaction(String begin, Function<Session, T> work) {
        SqlConnection connection = Session.await(pool.getConnection(), PostgresErrors::translate);
        boolean committed = false;
        try {
            Session session = new Session(connection, PostgresErrors::translate);
            session.send(connection.query(begin).execute());
            T result = work.apply(session);
            session.send(connection.query("COMMIT").execute());
            session.awaitSent();
            committed = true;
            return result;
        } finally {
            Future<?> ended = committed
                    ? Future.succeededFuture()
                    : connection.query("ROLLBACK").execute();
            ended.eventually(connection::close);
        }
    }

    public Future<Void> close() {
        return pool.close();
    }
}
