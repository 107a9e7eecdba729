package dev.plinth.store.mysql.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.sql.connection.Connector;
import dev.plinth.store.sql.connection.SystemTrust;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.mysqlclient.MySQLConnectOptions;
import io.vertx.mysqlclient.SslMode;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * {@code DATABASE_URL} as connection options. The TLS parameters mean what they do to the {@code mysql} client.
 *
 * @param options name no database: every statement qualifies its tables, and so an admin's SQL can name none by itself
 */
record MySqlAddress(MySQLConnectOptions options, String database, Duration connectTimeout) {
    private static final Set<String> PARAMETERS =
            Set.of("ssl-mode", "ssl-ca", "ssl-cert", "ssl-key", "socket", "connect-timeout");

    /** The server allows 16,382 in all, to be shared by every connection of every node. */
    private static final int CACHED_STATEMENTS = 64;

    private static final int LONGEST_CACHED_STATEMENT = 8_192;
    private static final int PIPELINED_STATEMENTS = 256;
    private static final int LARGEST_PACKET = 1 << 30;

    static MySqlAddress of(String url) {
        String[] parts = url.split("\\?", 2);
        MySQLConnectOptions options;
        Map<String, String> parameters;
        try {
            options = MySQLConnectOptions.fromUri(parts[0]);
            parameters = parts.length == 1 ? Map.of() : parameters(parts[1]);
        } catch (IllegalArgumentException malformed) {
            // The cause quotes the URL, password and all.
            throw malformed();
        }
        String database = options.getDatabase();
        if (database.isEmpty()) {
            throw malformed();
        }
        options.setHost(parameters.getOrDefault("socket", options.getHost()));
        secure(options, parameters);
        options.setDatabase("")
                .setCollation("utf8mb4_bin")
                .setPipeliningLimit(PIPELINED_STATEMENTS)
                .setMaxAllowedPacket(LARGEST_PACKET)
                .setCachePreparedStatements(true)
                .setPreparedStatementCacheMaxSize(CACHED_STATEMENTS)
                .setPreparedStatementCacheSqlLimit(LONGEST_CACHED_STATEMENT);
        return new MySqlAddress(options, database, connectTimeout(parameters));
    }

    /** The server as messages name it, with no credentials. */
    @Override
    public String toString() {
        return options.getHost() + ":" + options.getPort() + "/" + database;
    }

    /** An unknown one is refused, since a misspelled {@code ssl-mode} would otherwise mean no TLS. */
    private static Map<String, String> parameters(String query) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length < 2 || !PARAMETERS.contains(parts[0])) {
                throw new StartupException(
                        "DATABASE_URL takes only the parameters ssl-mode, ssl-ca, ssl-cert, ssl-key, socket and connect-timeout.");
            }
            parameters.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
        }
        return parameters;
    }

    private static void secure(MySQLConnectOptions options, Map<String, String> parameters) {
        String authority = parameters.get("ssl-ca");
        String unstated =
                authority != null ? "VERIFY_CA" : parameters.containsKey("ssl-cert") ? "REQUIRED" : "DISABLED";
        SslMode mode = mode(parameters.getOrDefault("ssl-mode", unstated));
        ClientSSLOptions tls =
                new ClientSSLOptions().setHostnameVerificationAlgorithm(mode == SslMode.VERIFY_IDENTITY ? "HTTPS" : "");
        if (authority != null) {
            tls.setTrustOptions(new PemTrustOptions().addCertPath(authority));
        } else if (mode == SslMode.VERIFY_CA || mode == SslMode.VERIFY_IDENTITY) {
            tls.setTrustOptions(SystemTrust.authorities());
        } else {
            tls.setTrustAll(true);
        }
        if (parameters.containsKey("ssl-cert") != parameters.containsKey("ssl-key")) {
            throw new StartupException("DATABASE_URL needs ssl-cert and ssl-key together.");
        }
        if (parameters.containsKey("ssl-cert")) {
            tls.setKeyCertOptions(new PemKeyCertOptions()
                    .addCertPath(parameters.get("ssl-cert"))
                    .addKeyPath(parameters.get("ssl-key")));
        }
        options.setSslMode(mode).setSslOptions(tls);
    }

    private static SslMode mode(String name) {
        return Stream.of(SslMode.values())
                .filter(mode -> mode.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(
                        () -> new StartupException(
                                "ssl-mode in DATABASE_URL must be DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY."));
    }

    private static Duration connectTimeout(Map<String, String> parameters) {
        String seconds = parameters.getOrDefault("connect-timeout", "0");
        if (!seconds.matches("\\d{1,9}")) {
            throw new StartupException("connect-timeout in DATABASE_URL must be a whole number of seconds.");
        }
        return Long.parseLong(seconds) == 0 ? Connector.CONNECT_TIMEOUT : Duration.ofSeconds(Long.parseLong(seconds));
    }

    private static StartupException malformed() {
        return new StartupException(
                "DATABASE_URL must look like mysql://user:password@host:3306/database?ssl-mode=VERIFY_IDENTITY,"
                        + " with special characters in the password percent-encoded.");
    }
}
