package dev.plinth.store.mysql.connection;

import dev.plinth.store.StoreErrors;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.Pools;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.sql.connection.Connector;
import dev.plinth.store.sql.connection.Host;
import dev.plinth.store.sql.connection.Target;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.mysqlclient.spi.MySQLDriver;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** The connections to one server. */
public final class MySqlConnections {
    private final Vertx vertx;
    private final StoreSettings settings;
    private final MySqlAddress address;
    private final Connector connector;
    private final Pool pool;
    private final Pool schemaPool;

    /** Blocks, and throws a {@code StartupException} with the reason if the server cannot be used. */
    public MySqlConnections(Vertx vertx, StoreSettings settings) {
        this.vertx = vertx;
        this.settings = settings;
        this.address = MySqlAddress.of(settings.url());
        this.connector = new Connector(
                vertx,
                settings,
                MySQLDriver.INSTANCE,
                List.of(new MySqlHost(address, settings)),
                settings.writes() ? Target.PRIMARY : Target.ANY,
                false);
        connector.requireReachable(address.database());
        this.pool = connector.pool(Pools.options(settings, settings.poolSize()), Host.Purpose.RECORDS);
        this.schemaPool = connector.pool(Pools.options(settings, Pools.SCHEMA_CONNECTIONS), Host.Purpose.SCHEMA);
    }

    public Pool pool() {
        return pool;
    }

    public Pool schemaPool() {
        return schemaPool;
    }

    /** Sends statements without waiting for earlier answers. It closes with the verticle that opens it. */
    public SqlClient openPipeline() {
        return connector.pool(Pools.options(settings, Pools.PIPELINED_CONNECTIONS), Host.Purpose.PIPELINE);
    }

    /** Fails if the server cannot be reached, or should take writes and does not. */
    public Future<Void> ping() {
        return connector.ping(pool).recover(MySqlErrors::failed);
    }

    public Vertx vertx() {
        return vertx;
    }

    public Duration statementTimeout() {
        return settings.statementTimeout();
    }

    /** The one that the URL names. */
    public String database() {
        return address.database();
    }

    /** The server as messages name it, with no credentials. */
    public String describe() {
        return address.toString();
    }

    /** Runs one statement in a transaction of its own. */
    public Future<RowSet<Row>> run(String sql, Tuple parameters) {
        return pool.preparedQuery(sql).execute(parameters).recover(MySqlErrors::failed);
    }

    /** Commits when the work returns and rolls back when it throws. Blocks. */
    public <T> T inTransaction(Function<SqlSession, T> work) {
        return inTransaction("", "", work);
    }

    /**
     * A failed statement does not end a transaction here, so the commit waits for every answer. A deadlock does end it,
     * so autocommit is off, or the statements that were already sent would be kept.
     *
     * @param begin further statements, each after a semicolon
     * @param end assignments that undo the settings of {@code begin}, each after a comma
     */
    public <T> T inTransaction(String begin, String end, Function<SqlSession, T> work) {
        SqlConnection connection = SqlSession.await(pool.getConnection(), MySqlErrors::translate);
        String restore = "; SET autocommit = 1, wait_timeout = DEFAULT" + end;
        boolean committed = false;
        try {
            SqlSession session = new SqlSession(connection, MySqlErrors::translate);
            session.send(connection.query("SET autocommit = 0" + begin).execute());
            T result = work.apply(session);
            session.awaitSent();
            session.run("COMMIT" + restore);
            committed = true;
            return result;
        } catch (RuntimeException failure) {
            if (StoreErrors.isReadOnly(failure)) {
                Pools.discard(connection);
            }
            throw failure;
        } finally {
            Future<?> ended = committed
                    ? Future.succeededFuture()
                    : connection.query("ROLLBACK" + restore).execute();
            ended.eventually(connection::close);
        }
    }

    /** The server closes the connection, and so frees its locks, if this process is silent for so long in the transaction. */
    public static void limitSilence(SqlSession session, Duration longest) {
        session.send(session.connection()
                .query("SET wait_timeout = " + Math.ceilDiv(longest.toMillis(), 1_000))
                .execute());
    }

    public Future<Void> close() {
        connector.close();
        return schemaPool.close().eventually(pool::close);
    }
}
