package dev.plinth.store.postgres.connection;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.sql.connection.Connector;
import dev.plinth.store.sql.connection.Host.ServerRole;
import dev.plinth.store.sql.connection.Target;
import io.vertx.core.net.NetClientOptions;
import io.vertx.pgclient.PgConnectOptions;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What {@code DATABASE_URL} asks for. Each of libpq's keywords is honoured, or passed over where that does no harm, or
 * refused with the reason.
 *
 * @param shuffled whether the hosts are tried in a random order
 */
record PostgresAddress(
        List<PostgresUrl.Endpoint> endpoints,
        String user,
        String password,
        String database,
        Target target,
        boolean shuffled,
        Duration connectTimeout,
        NetClientOptions tcp,
        PostgresTls tls,
        SessionSettings session) {
    /** The last is not libpq's: other clients need it behind a pooler, so hosting services put it in their URLs. */
    private static final List<String> HARMLESS = List.of(
            "sslcompression", "sslsni", "krbsrvname", "gsslib", "gssdelegation", "max_protocol_version", "pgbouncer");

    static PostgresAddress of(StoreSettings settings) {
        PostgresUrl url = PostgresUrl.parse(settings.url());
        Keywords keywords = new Keywords(url.parameters());
        HARMLESS.forEach(keywords::take);
        refuseUnsupported(keywords);
        String applicationName = keywords.take("fallback_application_name").orElse("plinth");
        return new PostgresAddress(
                url.endpoints(),
                keywords.take("user").orElse(PgConnectOptions.DEFAULT_USER),
                keywords.take("password").orElse(PgConnectOptions.DEFAULT_PASSWORD),
                keywords.take("dbname").orElse(PgConnectOptions.DEFAULT_DATABASE),
                target(keywords, settings.writes()),
                keywords.oneOf("load_balance_hosts", "disable", "random").equals(Optional.of("random")),
                keywords.positive("connect_timeout").map(Duration::ofSeconds).orElse(Connector.CONNECT_TIMEOUT),
                tcp(keywords),
                PostgresTls.take(keywords),
                new SessionSettings(keywords.rest(), applicationName, settings.statementTimeout()));
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return endpoints + "/" + database;
    }

    private static void refuseUnsupported(Keywords keywords) {
        keywords.refuse("gssencmode", "Plinth has no GSSAPI, so encrypt with sslmode", "disable", "prefer");
        keywords.refuse("passfile", "give the password in the URL");
        keywords.refuse("service", "give the service's parameters in the URL");
        keywords.refuse("require_auth", "Plinth cannot limit how a server asks it to sign in; use sslmode=verify-full");
        keywords.refuse("requirepeer", "Plinth cannot check who owns a Unix socket");
        keywords.refuse("replication", "Plinth needs an ordinary connection", "false", "off", "no", "0");
        keywords.refuse("min_protocol_version", "Plinth speaks version 3.0", "3.0");
        List.of(
                        "oauth_issuer",
                        "oauth_client_id",
                        "oauth_client_secret",
                        "oauth_scope",
                        "scram_client_key",
                        "scram_server_key")
                .forEach(keyword -> keywords.refuse(keyword, "Plinth signs in with a password or a certificate"));
    }

    private static Target target(Keywords keywords, boolean writes) {
        String wanted = keywords.oneOf(
                        "target_session_attrs",
                        "any",
                        "read-write",
                        "read-only",
                        "primary",
                        "standby",
                        "prefer-standby")
                .orElse("any");
        if (writes && !List.of("any", "primary", "read-write").contains(wanted)) {
            throw new StartupException("target_session_attrs=" + wanted
                    + " in DATABASE_URL is for REPLICA_MODE=replica. This server has to write.");
        }
        return switch (wanted) {
            case "read-write" -> Target.only(ServerRole.WRITABLE);
            case "read-only" -> Target.only(ServerRole.READ_ONLY, ServerRole.STANDBY);
            case "primary" -> Target.PRIMARY;
            case "standby" -> Target.only(ServerRole.STANDBY);
            case "prefer-standby" -> new Target(Set.of(ServerRole.STANDBY), Target.ANY.wanted());
            default -> writes ? Target.PRIMARY : Target.ANY;
        };
    }

    private static NetClientOptions tcp(Keywords keywords) {
        NetClientOptions tcp = new NetClientOptions()
                .setTcpKeepAlive(!keywords.oneOf("keepalives", "0", "1").equals(Optional.of("0")));
        keywords.positive("keepalives_idle").ifPresent(tcp::setTcpKeepAliveIdleSeconds);
        keywords.positive("keepalives_interval").ifPresent(tcp::setTcpKeepAliveIntervalSeconds);
        keywords.positive("keepalives_count").ifPresent(tcp::setTcpKeepAliveCount);
        keywords.positive("tcp_user_timeout").ifPresent(tcp::setTcpUserTimeout);
        return tcp;
    }
}
