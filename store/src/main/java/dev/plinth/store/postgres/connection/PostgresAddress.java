package dev.plinth.store.postgres.connection;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.StoreSettings;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import java.util.HashMap;
import java.util.Map;

/** Turns {@code DATABASE_URL} into connection options. The TLS parameters mean what they do to libpq. */
final class PostgresAddress {
    private static final int CACHED_STATEMENTS = 256;
    private static final int LONGEST_CACHED_STATEMENT = 16_384;

    private PostgresAddress() {}

    static PgConnectOptions options(StoreSettings settings) {
        PgConnectOptions options = parse(settings.url());
        Map<String, String> properties = new HashMap<>(options.getProperties());
        secure(options, properties);
        properties.replace("application_name", PgConnectOptions.DEFAULT_PROPERTIES.get("application_name"), "plinth");
        properties.put("TimeZone", "UTC");
        properties.put(
                "statement_timeout", Long.toString(settings.statementTimeout().toMillis()));
        // A node whose machine has died would otherwise keep its locks for two hours.
        properties.putIfAbsent("tcp_keepalives_idle", "10");
        properties.putIfAbsent("tcp_keepalives_interval", "5");
        properties.putIfAbsent("tcp_keepalives_count", "3");
        // Compiling costs more than it saves on the short statements that an API runs.
        properties.put("jit", "off");
        return options.setProperties(properties)
                .setCachePreparedStatements(true)
                .setPreparedStatementCacheMaxSize(CACHED_STATEMENTS)
                .setPreparedStatementCacheSqlLimit(LONGEST_CACHED_STATEMENT);
    }

    private static PgConnectOptions parse(String url) {
        try {
            return PgConnectOptions.fromUri(url);
        } catch (IllegalArgumentException malformed) {
            // The cause quotes the URL, password and all.
            throw new StartupException(
                    "DATABASE_URL must look like postgres://user:password@host:5432/database?sslmode=verify-full,"
                            + " with special characters in the password percent-encoded.");
        }
    }

    private static void secure(PgConnectOptions options, Map<String, String> properties) {
        String authority = properties.remove("sslrootcert");
        String certificate = properties.remove("sslcert");
        String key = properties.remove("sslkey");
        if ((certificate == null) != (key == null)) {
            throw new StartupException("DATABASE_URL needs sslcert and sslkey together.");
        }
        SslMode mode = options.getSslMode();
        if (mode == SslMode.DISABLE) {
            return;
        }
        ClientSSLOptions tls =
                new ClientSSLOptions().setHostnameVerificationAlgorithm(mode == SslMode.VERIFY_FULL ? "HTTPS" : "");
        if (authority != null && !authority.equals("system")) {
            tls.setTrustOptions(new PemTrustOptions().addCertPath(authority));
        } else if (mode != SslMode.VERIFY_CA && mode != SslMode.VERIFY_FULL) {
            tls.setTrustAll(true);
        }
        if (certificate != null && key != null) {
            tls.setKeyCertOptions(
                    new PemKeyCertOptions().addCertPath(certificate).addKeyPath(key));
        }
        options.setSslOptions(tls);
    }
}
