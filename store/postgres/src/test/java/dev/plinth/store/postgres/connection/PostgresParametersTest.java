package dev.plinth.store.postgres.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.StoreSettings;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.LoopbackCertificate;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.SqlConnection;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** libpq's keywords in {@code DATABASE_URL}, against a server that has TLS and one that has none. */
class PostgresParametersTest {
    private static Vertx vertx;
    private static String database;
    private static LoopbackCertificate stranger;
    private static DatabaseProxy plain;
    private static DatabaseProxy secured;

    @BeforeAll
    static void start() {
        vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true));
        database = TestPostgres.STORE.newDatabase();
        stranger = LoopbackCertificate.create();
        plain = new DatabaseProxy(database);
        secured = new DatabaseProxy(database).withTls(LoopbackCertificate.shared());
    }

    @AfterAll
    static void stop() {
        vertx.close().await();
        plain.close();
        secured.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                                     | true
            sslmode=disable                                        | false
            sslmode=allow                                          | false
            sslmode=require&ssl_min_protocol_version=TLSv1.3       | true
            sslrootcert=OWN                                        | true
            sslrootcert=STRANGER                                   | false
            sslmode=require&sslrootcert=OWN                        | true
            sslmode=verify-full&sslrootcert=OWN                    | true
            sslmode=verify-ca&sslrootcert=OWN&host=db.invalid&hostaddr=127.0.0.1 | true
            """)
    void tlsIsUsedWhenLibpqWouldUseIt(String parameters, boolean encrypted) {
        Eventually.passes(() -> assertThat(secured.encrypted()).isEmpty());
        PostgresConnections connections = open(secured, parameters);
        try {
            connections.ping().await();
            Eventually.passes(() -> assertThat(secured.encrypted()).containsOnly(encrypted));
        } finally {
            connections.close().await();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sslrootcert=system",
                "sslmode=require&sslrootcert=system",
                "sslmode=verify-full",
                "sslmode=require&sslrootcert=STRANGER",
                "sslmode=verify-ca&sslrootcert=STRANGER",
                "sslmode=verify-full&sslrootcert=OWN&host=db.invalid&hostaddr=127.0.0.1"
            })
    void aCertificateThatDoesNotVerifyStopsTheStart(String parameters) {
        assertThatThrownBy(() -> open(secured, parameters))
                .isInstanceOf(StartupException.class)
                .hasMessageContainingAll("TLS handshake failed", "sslrootcert");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sslmode=require                      | does not handle SSL
            channel_binding=require              | does not handle SSL
            ssl=true                             | does not handle SSL
            sslmode=required                     | sslmode in DATABASE_URL must be one of
            sslmode=verify-ca                    | needs sslrootcert
            sslmode=disable&sslrootcert=system   | cannot have sslrootcert=system
            sslrootcert=/no/such/file            | Cannot read a PEM file
            sslnegotiation=direct                | needs sslmode=require
            sslpassword=hunter2                  | no passphrase
            gssencmode=require                   | no GSSAPI
            require_auth=scram-sha-256           | require_auth
            service=app                          | service's parameters
            connect_timeout=soon                 | whole number
            hostaddr=localhost                   | must be an IP address
            port=1,2                             | one for each host
            target_session_attrs=standby         | REPLICA_MODE
            sslmod=require                       | unrecognized configuration parameter "sslmod"
            """)
    void whatCannotBeHonouredIsRefusedWithTheReason(String parameters, String reason) {
        assertThatThrownBy(() -> open(plain, parameters))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(reason)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void keywordsStayWithTheClientAndSettingsReachTheServer() {
        PostgresConnections connections = open(
                plain,
                "connect_timeout=20&target_session_attrs=read-write&keepalives=1&keepalives_idle=30"
                        + "&keepalives_interval=10&keepalives_count=5&tcp_user_timeout=9000&gssencmode=disable"
                        + "&channel_binding=prefer&sslsni=1&sslcompression=0&load_balance_hosts=random"
                        + "&client_encoding=auto&fallback_application_name=other&application_name=shop&lock_timeout=7s"
                        + "&options=-c%20work_mem%3D5MB%20--search-path%3Da,%5C%20public%20-cstatement_timeout%3D0");
        try {
            assertThat(TestPostgres.currentSettings(
                            connections.pool(),
                            "application_name",
                            "lock_timeout",
                            "work_mem",
                            "search_path",
                            "statement_timeout"))
                    .containsExactly("shop", "7s", "5MB", "a, public", "30s");
        } finally {
            connections.close().await();
        }
    }

    @Test
    void aStatementIsCancelledOverTls() {
        PostgresConnections connections = open(secured, "sslmode=verify-full&sslrootcert=OWN&hostaddr=127.0.0.1");
        try {
            SqlConnection connection = connections.pool().getConnection().await();
            Future<?> slow = connection.query("SELECT pg_sleep(25)::text").execute();
            Eventually.holds(
                    "it runs",
                    () -> !TestPostgres.query(database, "SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")
                            .isEmpty());

            PgConnection.cast(connection).cancelRequest().await();

            assertThatThrownBy(slow::await).hasMessageContaining("due to user request");
        } finally {
            connections.close().await();
        }
    }

    @Test
    void aSilentHostCostsItsConnectTimeoutOnceAndIsThenTriedLast() {
        try (DatabaseProxy silent = new DatabaseProxy(database)) {
            silent.silenceAll();
            String both = plain.url(database).replace("@", "@" + silent.address() + ",") + "?connect_timeout=2";

            PostgresConnections connections = open(both);
            connections.ping().await();
            connections.close().await();

            assertThat(silent.accepted()).isEqualTo(1);
            Eventually.passes(() -> assertThat(silent.encrypted()).isEmpty());
        }
    }

    private static PostgresConnections open(DatabaseProxy proxy, String parameters) {
        return open(proxy.url(database) + "?"
                + parameters
                        .replace(
                                "OWN",
                                LoopbackCertificate.shared().certificate().toString())
                        .replace("STRANGER", stranger.certificate().toString()));
    }

    private static PostgresConnections open(String url) {
        return PostgresConnections.open(vertx, StoreSettings.from(new Settings(Map.of("DATABASE_URL", url))));
    }
}
