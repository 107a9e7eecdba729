package dev.plinth.store.mysql.connection;

import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.connection.ConnectAttempt;
import dev.plinth.store.sql.connection.Host;
import dev.plinth.store.sql.connection.Host.ServerRole;
import dev.plinth.store.sql.connection.WatchedConnection;
import io.vertx.core.Future;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.net.NetClientOptions;
import io.vertx.mysqlclient.MySQLConnectOptions;
import io.vertx.mysqlclient.impl.MySQLConnectionFactory;
import io.vertx.mysqlclient.impl.MySQLConnectionImpl;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.internal.SqlConnectionInternal;
import io.vertx.sqlclient.spi.connection.Connection;
import java.time.Duration;
import java.util.UUID;

/** A MySQL or MariaDB server. Each connection is set up so that nothing depends on the server's own defaults. */
record MySqlHost(MySqlAddress server, StoreSettings settings) implements Host {
    private static final String MODES = "STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO,ANSI_QUOTES";

    /** Errors are parsed in English, and the keys of one insert are found by counting up from the first. */
    private static final String SETTINGS = """
            SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED;
            SET autocommit = 1, time_zone = '+00:00', lc_messages = 'en_US', auto_increment_increment = 1,
              sql_quote_show_create = 1, sql_safe_updates = 0, sql_auto_is_null = 0, foreign_key_checks = 1,
              max_sort_length = 16384, sort_buffer_size = 4194304, group_concat_max_len = 16777216,
              div_precision_increment = 16, sql_mode = '%s', innodb_lock_wait_timeout = %2$d, lock_wait_timeout = %2$d,
              collation_connection = '%3$s', %4$s, %5$s""";

    /** As text, since each is a number in some versions and a word in others. */
    private static final String ROLE = "SELECT CAST(@@read_only AS CHAR), CAST(@@innodb_read_only AS CHAR)";

    @Override
    public Future<Opened> open(ConnectAttempt attempt, Purpose purpose) {
        MySQLConnectOptions options = new MySQLConnectOptions(server.options());
        NetClientOptions tcp = new NetClientOptions().setTcpKeepAlive(!options.isUsingDomainSocket());
        return attempt.connect(new MySQLConnectionFactory(attempt.context().owner(), tcp), options)
                .map(connection -> connection.framedBy(new MySqlFramer(), "packetDecoder"))
                .recover(failure -> Future.failedFuture(MySqlErrors.message(failure)))
                .compose(connection -> setUp(connection, wrap(attempt.context(), connection), purpose));
    }

    @Override
    public Duration connectTimeout() {
        return server.connectTimeout();
    }

    @Override
    public Future<ServerRole> role(SqlClient client) {
        return client.query(ROLE).execute().map(MySqlHost::role);
    }

    @Override
    public SqlConnectionInternal wrap(ContextInternal context, Connection connection) {
        return new MySQLConnectionImpl(context, ((WatchedConnection) connection.unwrap()).factory(), connection);
    }

    @Override
    public String address() {
        return server.options().getHost() + ":" + server.options().getPort();
    }

    /** A connection's id is used again after a restart, and by other servers, so a session is found by a lock of its own. */
    private Future<Opened> setUp(WatchedConnection connection, SqlConnection client, Purpose purpose) {
        String mark = "'plinth-session-" + UUID.randomUUID() + "'";
        Flavor flavor = Flavor.of(client);
        return client.query(ROLE + ", GET_LOCK(" + mark + ", 0); "
                        + (purpose == Purpose.SCHEMA ? forSchema(flavor) : forRecords(flavor)))
                .execute()
                .recover(
                        failure -> Future.failedFuture(
                                MySqlErrors.message(failure)
                                        + ". Plinth needs MySQL 8.0.23 or MariaDB 10.11 or later, and the right to set session variables."))
                .map(MySqlHost::role)
                // A privileged account may write to a replica, and the primary would never have that write.
                .compose(role -> role == ServerRole.WRITABLE || !settings.writes()
                        ? Future.succeededFuture(role)
                        : client.query("SET SESSION TRANSACTION READ ONLY")
                                .execute()
                                .map(role))
                .map(role -> new Opened(connection, role, other -> kill(other, mark)));
    }

    private static Future<?> kill(SqlClient other, String mark) {
        return other.query("SELECT IS_USED_LOCK(" + mark + ")").execute().compose(rows -> {
            Long id = rows.iterator().next().getLong(0);
            return id == null
                    ? Future.succeededFuture()
                    : other.query("KILL CONNECTION " + id).execute();
        });
    }

    /** With no backslash escapes, the server reads the strings of an admin's SQL as {@code ViewText} does. */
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

    private static ServerRole role(RowSet<Row> rows) {
        Row row = rows.iterator().next();
        return isOff(row.getString(0)) && isOff(row.getString(1)) ? ServerRole.WRITABLE : ServerRole.READ_ONLY;
    }

    private static boolean isOff(String value) {
        return value.equals("0") || value.equals("OFF");
    }
}
