package dev.plinth.store.mysql.connection;

import dev.plinth.store.Backlog;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.Pools;
import dev.plinth.store.sql.Session;
import dev.plinth.store.view.ViewText;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.mysqlclient.MySQLBuilder;
import io.vertx.sqlclient.ClientBuilder;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The connections to one server, each set up so that nothing depends on the server's own defaults. */
public final class MySqlConnections {
    private static final Logger log = LoggerFactory.getLogger(MySqlConnections.class);

    private static final String MODES = "STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO,ANSI_QUOTES";

    /** Errors are parsed in English, and the keys of one insert are found by counting up from the first. */
    private static final String SETTINGS = """
            SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED;
            SET autocommit = 1, time_zone = '+00:00', lc_messages = 'en_US', auto_increment_increment = 1,
              sql_quote_show_create = 1, sql_safe_updates = 0, sql_auto_is_null = 0, foreign_key_checks = 1,
              max_sort_length = 16384, sort_buffer_size = 4194304, group_concat_max_len = 16777216,
              div_precision_increment = 16, sql_mode = '%s', innodb_lock_wait_timeout = %2$d, lock_wait_timeout = %2$d,
              collation_connection = '%3$s', %4$s, %5$s""";

    private final Vertx vertx;
    private final StoreSettings settings;
    private final MySqlAddress address;
    private final Pool pool;
    private final Backlog backlog;
    private final Pool schemaPool;

    /** Connects to nothing yet. */
    public MySqlConnections(Vertx vertx, StoreSettings settings) {
        this.vertx = vertx;
        this.settings = settings;
        this.backlog = new Backlog(settings);
        this.address = MySqlAddress.of(settings.url());
        this.pool = build(MySQLBuilder.pool(), settings.poolSize(), this::forRecords);
        this.schemaPool = build(MySQLBuilder.pool(), Pools.SCHEMA_CONNECTIONS, MySqlConnections::forSchema);
    }

    public Pool pool() {
        return pool;
    }

    public Pool schemaPool() {
        return schemaPool;
    }

    /** Of the reads that wait for {@link #pool()}. */
    public Backlog backlog() {
        return backlog;
    }

    /** Sends statements without waiting for earlier answers. It closes with the verticle that opens it. */
    public SqlClient openPipeline() {
        return build(MySQLBuilder.client(), Pools.PIPELINED_CONNECTIONS, this::forRecords);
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
    public <T> T inTransaction(Function<Session, T> work) {
        return inTransaction("", "", work);
    }

    /**
     * A failed statement does not end a transaction here, so the commit waits for every answer. A deadlock does end it,
     * so autocommit is off, or the statements that were already sent would be kept.
     *
     * @param begin further statements, each after a semicolon
     * @param end assignments that undo the settings of {@code begin}, each after a comma
     */
    public <T> T inTransaction(String begin, String end, Function<Session, T> work) {
        SqlConnection connection = Session.await(pool.getConnection(), MySqlErrors::translate);
        String restore = "; SET autocommit = 1" + end;
        boolean committed = false;
        try {
            Session session = new Session(connection, MySqlErrors::translate);
            session.send(connection.query("SET autocommit = 0" + begin).execute());
            T result = work.apply(session);
            session.awaitSent();
            session.run("COMMIT" + restore);
            committed = true;
            return result;
        } finally {
            Future<?> ended = committed
                    ? Future.succeededFuture()
                    : connection.query("ROLLBACK" + restore).execute();
            ended.eventually(connection::close);
        }
    }

    public Future<Void> close() {
        return schemaPool.close().eventually(pool::close);
    }

    /** With no backslash escapes, the server reads the strings of an admin's SQL as {@link ViewText} does. */
    private String forRecords(Flavor flavor) {
        Duration timeout = settings.statementTimeout();
        return SETTINGS.formatted(
                MODES + ",NO_BACKSLASH_ESCAPES",
                Math.max(1, timeout.toSeconds()),
                flavor.collation(),
                flavor.settings(),
                flavor.timeout(timeout));
    }

    /** Others queue behind a change that waits for a table, so it waits the least that MySQL allows. */
    private static String forSchema(Flavor flavor) {
        return SETTINGS.formatted(MODES, 1, flavor.collation(), flavor.settings(), flavor.timeout(Duration.ZERO));
    }

    private <C> C build(ClientBuilder<C> builder, int size, Function<Flavor, String> setup) {
        return builder.with(Pools.options(settings, size))
                .connectingTo(address.options())
                .using(vertx)
                .withConnectHandler(connection -> connection
                        .query(setup.apply(Flavor.of(connection)))
                        .execute()
                        .onFailure(failure -> log.error("Cannot set up a connection: {}", failure.getMessage()))
                        .eventually(connection::close))
                .build();
    }
}
