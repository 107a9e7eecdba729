package dev.plinth.e2e.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.RawConnection;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.postgres.connection.PostgresConnections;
import dev.plinth.store.sql.connection.WatchedConnection;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.TestPostgres;
import dev.plinth.testkit.database.TestStore;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.ClosedConnectionException;
import io.vertx.sqlclient.SqlConnection;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code -Dplinth.store=pgbouncer} runs every other test through it too. */
@ExtendWith(VertxExtension.class)
class PgBouncerTest {
    private static final String NOTES = "/api/collections/notes/records";
    private static final int CLIENTS = 40;
    private static Vertx vertx;

    @BeforeAll
    static void start(Vertx shared) {
        vertx = shared;
    }

    @ParameterizedTest
    @ValueSource(strings = {"pgbouncer", "pgbouncer-session"})
    void moreClientsThanItHasConnectionsAreServedAndTimeoutsHold(String store) {
        try (TestServer server = TestServer.on(TestStore.named(store))
                        .with("STATEMENT_TIMEOUT", "2s")
                        .start();
                ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            Client admin = server.admin();
            admin.post("/api/table_definition", """
                    {"name": "notes", "columns": [{"name": "n", "type": "int"}]}""").ok();
            try (Socket subscriber =
                    Socket.realtime(server, "default", server.adminUser().token())) {
                subscriber.subscribe("notes");
                List<CompletableFuture<Integer>> found = IntStream.range(0, CLIENTS)
                        .mapToObj(n -> CompletableFuture.supplyAsync(() -> writeAndFind(admin, n), threads))
                        .toList();

                assertThat(found.stream().map(CompletableFuture::join))
                        .isEqualTo(IntStream.range(0, CLIENTS).boxed().toList());
                assertThat(subscriber.events(2 * CLIENTS)).doesNotHaveDuplicates();
            }
            SqlConnection holder = TestPostgres.connect(server.databaseUrl());
            try {
                holder.query("BEGIN; LOCK TABLE notes").execute().await();
                CompletableFuture<?> read = CompletableFuture.runAsync(
                        () -> admin.get(NOTES).expectError(503, "TIMEOUT", "STATEMENT_TIMEOUT"), threads);
                admin.patch(NOTES + "/1", Map.of("n", 0)).expectError(503, "TIMEOUT", "STATEMENT_TIMEOUT");
                read.join();
            } finally {
                holder.close().await();
            }
        }
    }

    /** Behind the lock nothing ends by itself, so whatever ends was stopped at the database. */
    @ParameterizedTest
    @ValueSource(strings = {"pgbouncer", "pgbouncer-session"})
    void readsWhoseClientsHangUpAreStoppedAndItSurvives(String store) {
        String blocked = "SELECT FROM pg_locks WHERE relation = 'notes'::regclass AND NOT granted";
        try (TestServer server = TestServer.on(TestStore.named(store))
                .with("STATEMENT_TIMEOUT", "10m")
                .start()) {
            server.admin().post("/api/table_definition", """
                    {"name": "notes", "columns": [{"name": "n", "type": "int"}], "listRule": ""}""").ok();
            SqlConnection holder = TestPostgres.connect(server.databaseUrl());
            try {
                holder.query("BEGIN; LOCK TABLE notes").execute().await();
                for (int round = 0; round < 10; round++) {
                    List<RawConnection> readers = IntStream.range(0, 3)
                            .mapToObj(_ -> new RawConnection(server.url()).send(RawConnection.head("GET " + NOTES)))
                            .toList();
                    Eventually.holds(
                            "they wait",
                            () -> holder.query(blocked).execute().await().size() >= 3);
                    readers.forEach(RawConnection::close);
                    Eventually.holds(
                            "they are stopped",
                            () -> holder.query(blocked).execute().await().size() == 0);
                }
            } finally {
                holder.close().await();
            }
            assertThat(writeAndFind(server.admin(), 7)).isEqualTo(7);
        }
    }

    @Test
    void settingsHoldForPlinthAndForNoOtherClient() {
        String url = TestStore.named("pgbouncer").newDatabase();
        PostgresConnections connections = open(url + "?options=-c%20work_mem%3D5MB&lock_timeout=7s");
        try {
            assertThat(TestPostgres.currentSettings(
                            connections.pool(), "statement_timeout", "jit", "TimeZone", "work_mem", "lock_timeout"))
                    .containsExactly("30s", "off", "UTC", "5MB", "7s");
            SqlConnection other = PgConnection.connect(
                            vertx, PgConnectOptions.fromUri(url).setProperties(Map.of("client_encoding", "utf8")))
                    .await();
            assertThat(other.query("SHOW statement_timeout").execute().await())
                    .map(row -> row.getString(0))
                    .containsExactly("0");
            other.close().await();
        } finally {
            connections.close().await();
        }
    }

    @Test
    void aTransactionWhoseConnectionWasLostGivesUpItsLocks() {
        String url = TestStore.named("pgbouncer").newDatabase();
        String held = "SELECT FROM pg_locks WHERE locktype = 'advisory' AND objid = 17 AND classid = 0";
        try (DatabaseProxy proxy = new DatabaseProxy(url)) {
            PostgresConnections connections = open(proxy.url(url));
            SqlConnection lost = connections.pool().getConnection().await();
            lost.query("BEGIN; SELECT pg_advisory_xact_lock(17)::text")
                    .execute()
                    .await();
            assertThat(TestPostgres.query(url, held)).hasSize(1);

            proxy.silenceAll();
            proxy.pointAt(url);
            // The heartbeat may have connected only now, so it is the statement's deadline that is sure to tell.
            WatchedConnection.of(lost).allowStatementsOf(Duration.ZERO);
            assertThatThrownBy(() -> lost.query("COMMIT").execute().await())
                    .isInstanceOf(ClosedConnectionException.class);

            Eventually.holds("the lock is free", () -> {
                connections.ping().otherwiseEmpty().await();
                return TestPostgres.query(url, held).isEmpty();
            });
            connections.close().await();
        }
    }

    private static int writeAndFind(Client client, int n) {
        String record = NOTES + "/"
                + client.post(NOTES, Map.of("n", -1)).ok().path("id").asText();
        client.patch(record, Map.of("n", n)).ok();
        return client.get(NOTES, "filter", "n = " + n).ok().at("/items/0/n").asInt(-1);
    }

    private static PostgresConnections open(String url) {
        return PostgresConnections.open(
                vertx,
                StoreSettings.from(new Settings(Map.of("DATABASE_URL", url, "DATABASE_HEARTBEAT_TIMEOUT", "2s"))));
    }
}
