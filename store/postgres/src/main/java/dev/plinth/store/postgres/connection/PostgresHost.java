package dev.plinth.store.postgres.connection;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.sql.connection.ConnectAttempt;
import dev.plinth.store.sql.connection.Host;
import dev.plinth.store.sql.connection.Host.ServerRole;
import dev.plinth.store.sql.connection.WatchedConnection;
import io.netty.util.NetUtil;
import io.vertx.core.Future;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgException;
import io.vertx.pgclient.SslMode;
import io.vertx.pgclient.impl.PgConnectionFactory;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.Tuple;
import io.vertx.sqlclient.internal.SqlConnectionInternal;
import io.vertx.sqlclient.spi.connection.Connection;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A PostgreSQL server, or a pooler in front of one. A pooler shows itself by refusing the settings that a connection
 * starts with, or by not passing them on. Its mode cannot be seen, so it is used as transaction mode requires.
 */
final class PostgresHost implements Host {
    private static final Logger log = LoggerFactory.getLogger(PostgresHost.class);
    private static final int CACHED_STATEMENTS = 256;
    private static final int LONGEST_CACHED_STATEMENT = 16_384;
    private static final String ROLE = "SELECT pg_is_in_recovery(), current_setting('transaction_read_only') = 'on'";

    /** A process id is used again, and by other servers, so a session is known by its start as well. */
    private static final String SESSION = "pid || ' ' || extract(epoch FROM backend_start)";

    private static final String GREETING = ROLE
            + ", (SELECT source = 'client' FROM pg_settings WHERE name = 'statement_timeout'), (SELECT " + SESSION
            + " FROM pg_stat_get_activity(pg_backend_pid()))";
    private static final String END_SESSION =
            "SELECT pg_terminate_backend(pid) FROM pg_stat_get_activity(NULL) WHERE " + SESSION + " = $1";

    /** The driver keeps the cause to itself. */
    private static final String FAILED_HANDSHAKE = "the TLS handshake failed. Check that sslrootcert has signed the"
            + " server's certificate and, for verify-full, that the certificate names this host";

    private final PostgresAddress address;
    private final PostgresUrl.Endpoint endpoint;
    private final @Nullable SocketAddress resolved;
    private volatile boolean pooler;
    private volatile boolean warnedOfPlainText;

    PostgresHost(PostgresAddress address, PostgresUrl.Endpoint endpoint) {
        this.address = address;
        this.endpoint = endpoint;
        this.resolved = endpoint.hostaddr() == null ? null : resolve(endpoint, endpoint.hostaddr());
    }

    boolean isPooler() {
        return pooler;
    }

    @Override
    public Future<Opened> open(ConnectAttempt attempt, Purpose purpose) {
        if (pooler) {
            return signIn(attempt, purpose, true).compose(connection -> setUpPooled(attempt.context(), connection));
        }
        return signIn(attempt, purpose, false)
                .compose(
                        connection -> wrap(attempt.context(), connection)
                                .query(GREETING)
                                .execute()
                                .map(PostgresHost::first)
                                .compose(row -> row.getBoolean(2)
                                        ? Future.succeededFuture(direct(connection, row))
                                        : openAsPooler(attempt, purpose)),
                        failure -> failure instanceof PgException refusal
                                        && refusal.getErrorMessage().contains("unsupported startup parameter")
                                ? openAsPooler(attempt, purpose)
                                : Future.failedFuture(failure));
    }

    @Override
    public Duration connectTimeout() {
        return address.connectTimeout();
    }

    @Override
    public Future<ServerRole> role(SqlClient client) {
        return client.query(ROLE).execute().map(rows -> role(first(rows)));
    }

    @Override
    public SqlConnectionInternal wrap(ContextInternal context, Connection connection) {
        return new PostgresConnection(context, connection);
    }

    @Override
    public String address() {
        return endpoint.host() + ":" + endpoint.port();
    }

    private Future<Opened> openAsPooler(ConnectAttempt attempt, Purpose purpose) {
        if (!pooler) {
            pooler = true;
            log.info("The database at {} is behind a pooler, so no statement is kept prepared", address());
        }
        return open(attempt, purpose);
    }

    private static Opened direct(WatchedConnection connection, Row greeting) {
        Tuple session = Tuple.of(greeting.getString(3));
        return new Opened(
                connection,
                role(greeting),
                other -> other.preparedQuery(END_SESSION).execute(session));
    }

    private Future<Opened> setUpPooled(ContextInternal context, WatchedConnection connection) {
        PoolerTransactions transactions = new PoolerTransactions(connection.socket(), address.session());
        connection.sendThrough(transactions);
        return role(wrap(context, connection)).map(role -> new Opened(connection, role, transactions::terminateFrom));
    }

    /** As libpq, it tries the other way when TLS fails or {@code pg_hba.conf} refuses, but not after a wrong password. */
    private Future<WatchedConnection> signIn(ConnectAttempt attempt, Purpose purpose, boolean pooled) {
        List<Boolean> tries = isLocal() ? List.of(false) : address.tls().tries();
        return connect(attempt, options(purpose, pooled, tries.getFirst())).recover(first -> {
            boolean refused = first instanceof PgException;
            if (tries.size() == 1 || first instanceof ConnectException || (refused && !isByHba(first))) {
                return Future.failedFuture(first);
            }
            boolean tlsFailed = first instanceof SSLException;
            return connect(attempt, options(purpose, pooled, tries.getLast()))
                    .recover(second -> Future.failedFuture(
                            (refused || tlsFailed) && (isByHba(second) || !(second instanceof PgException))
                                    ? first
                                    : second))
                    .onSuccess(_ -> {
                        if (tlsFailed && !warnedOfPlainText) {
                            warnedOfPlainText = true;
                            log.warn(
                                    "TLS to the database at {} failed, and sslmode=prefer goes on without it: {}",
                                    address(),
                                    first.getMessage());
                        }
                    });
        });
    }

    private Future<WatchedConnection> connect(ConnectAttempt attempt, PgConnectOptions options) {
        NetClientOptions tcp = isLocal() ? new NetClientOptions() : address.tcp();
        return attempt.connect(new PgConnectionFactory(attempt.context().owner(), tcp), options)
                .map(connection -> connection.framedBy(new PostgresFramer(), "codec"))
                .recover(failure -> Future.failedFuture(
                        "SSL handshake failed".equals(failure.getMessage())
                                ? new SSLException(FAILED_HANDSHAKE)
                                : failure));
    }

    /** The driver's own {@code prefer} would leave its first socket open, so each try has TLS on or off. */
    private PgConnectOptions options(Purpose purpose, boolean pooled, boolean tls) {
        PgConnectOptions options = new PgConnectOptions() {
            @Override
            public SocketAddress getSocketAddress() {
                return resolved != null ? resolved : super.getSocketAddress();
            }
        };
        return options.setHost(endpoint.host())
                .setPort(endpoint.port())
                .setUser(address.user())
                .setPassword(address.password())
                .setDatabase(address.database())
                .setProperties(address.session().atStart(purpose, pooled))
                .setSslMode(tls ? SslMode.REQUIRE : SslMode.DISABLE)
                .setSslOptions(address.tls().options().copy())
                .setSslNegotiation(address.tls().negotiation())
                .setChannelBinding(address.tls().channelBinding())
                .setCachePreparedStatements(!pooled)
                .setPreparedStatementCacheMaxSize(CACHED_STATEMENTS)
                .setPreparedStatementCacheSqlLimit(LONGEST_CACHED_STATEMENT);
    }

    private boolean isLocal() {
        return endpoint.host().startsWith("/");
    }

    private static boolean isByHba(Throwable failure) {
        return failure instanceof PgException refusal && refusal.getSqlState().equals("28000");
    }

    private static SocketAddress resolve(PostgresUrl.Endpoint endpoint, String hostaddr) {
        try {
            InetAddress named =
                    InetAddress.getByAddress(endpoint.host(), NetUtil.createByteArrayFromIpAddressString(hostaddr));
            return SocketAddress.inetSocketAddress(new InetSocketAddress(named, endpoint.port()));
        } catch (UnknownHostException notNumeric) {
            throw new StartupException("hostaddr in DATABASE_URL must be an IP address.", notNumeric);
        }
    }

    private static ServerRole role(Row row) {
        return row.getBoolean(0) ? ServerRole.STANDBY : row.getBoolean(1) ? ServerRole.READ_ONLY : ServerRole.WRITABLE;
    }

    private static Row first(RowSet<Row> rows) {
        return rows.iterator().next();
    }
}
