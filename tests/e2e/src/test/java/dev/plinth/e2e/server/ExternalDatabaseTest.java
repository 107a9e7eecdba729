package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** A database that someone else runs: reached over TCP, with a password. */
@ExtendWith(VertxExtension.class)
class ExternalDatabaseTest {
    private static final String PASSWORD = "p@ss/w:rd%";
    private static final Path FOLDER = Scratch.folder();

    private static EmbeddedPostgres postgres;
    private static int port;

    @BeforeAll
    static void startDatabase(Vertx vertx) throws IOException {
        postgres = EmbeddedPostgres.start(FOLDER, new Settings(System.getenv()));
        Files.writeString(
                FOLDER.resolve("postgres/pg_hba.conf"), "local all postgres trust\nlocal all all scram-sha-256\n");
        TestPostgres.query(
                postgres.url("postgres", "postgres"),
                "ALTER ROLE plinth PASSWORD '" + PASSWORD + "'; SELECT pg_reload_conf()");
        NetClient client = vertx.createNetClient();
        port = vertx.createNetServer()
                .connectHandler(caller -> relay(caller, client))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    @AfterAll
    static void stopDatabase() throws IOException {
        postgres.close();
    }

    @Test
    void whileItIsDownRequestsGet503AndAfterwardsTheyWork() throws IOException {
        try (TestServer server =
                Notes.server().with("DATABASE_URL", url(PASSWORD)).start()) {
            Client admin = server.admin();
            Notes.write(admin, "before").expect(201);
            assertThat(server.dataDirectory().resolve("postgres")).doesNotExist();

            postgres.close();
            try {
                Notes.write(admin, "during").expect(503);
                admin.get(Notes.RECORDS).expect(503);
                admin.get(Notes.RECORDS + "/1").expect(503);
                admin.get("/ready").expect(503);
                admin.get("/health").expect(200);
            } finally {
                postgres = EmbeddedPostgres.start(FOLDER, new Settings(System.getenv()));
            }

            Eventually.passes(() -> admin.get("/ready").expect(200));
            Notes.write(admin, "after").expect(201);
            admin.get(Notes.RECORDS + "/1").expect(200);
            assertThat(Notes.readAll(admin)).containsExactlyInAnyOrder("before", "after");
        }
    }

    @Test
    void aWrongPasswordStopsTheStartAndIsNotShown() {
        try (TestServer server = TestServer.create().with("DATABASE_URL", url("not-the-password"))) {
            assertThatThrownBy(server::start)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContainingAll("DATABASE_URL", "password authentication failed")
                    .hasMessageNotContaining("not-the-password");
        }
    }

    private static String url(String password) {
        return "postgres://plinth:" + Client.encode(password) + "@127.0.0.1:" + port + "/plinth";
    }

    /** The embedded server, which plays the external one here, opens no port of its own. */
    private static void relay(NetSocket caller, NetClient client) {
        caller.pause();
        client.connect(SocketAddress.domainSocketAddress(
                        FOLDER.resolve("postgres/.s.PGSQL.5432").toString()))
                .onSuccess(database -> Future.any(caller.pipeTo(database), database.pipeTo(caller)))
                .onFailure(_ -> caller.close());
    }
}
