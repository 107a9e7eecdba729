package dev.plinth.e2e.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestMySql;
import dev.plinth.testkit.database.TestStore;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(TestStore.EVERY_STORE)
@Needs(store = {"mariadb", "mysql"})
class MySqlReadOnlyTest {
    private static final String NOTES = "/api/collections/notes/records";

    /** The server itself would let {@code root} write. */
    @Test
    void writesAreRefusedAndConnectionsReplacedUntilTheServerTakesWritesAgain() {
        String root = TestStore.current().newDatabase().replaceFirst("//[^@]*@", "//root@");
        try (DatabaseProxy proxy = new DatabaseProxy(root);
                TestServer server = TestServer.create()
                        .with("DATABASE_URL", proxy.url(root))
                        .start();
                Socket subscriber =
                        Socket.realtime(server, "default", server.adminUser().token())) {
            Client admin = server.admin();
            admin.post("/api/table_definition", Map.of("name", "notes")).ok();
            admin.post("/api/table_definition", Map.of("name", "probes")).ok();
            subscriber.subscribe("notes");
            admin.post(NOTES, Map.of()).expect(201);

            TestMySql.query(root, "SET GLOBAL read_only = 1");
            try {
                Eventually.passes(
                        () -> admin.post("/api/probes", Map.of()).expectError(503, "UNAVAILABLE", "read-only"));
                assertThat(admin.get("/ready").expect(503).text()).contains("read-only");
                admin.get(NOTES + "/1").expect(200);
                proxy.cutAll();
                Eventually.passes(() -> admin.post(NOTES, Map.of()).expectError(503, "UNAVAILABLE", "read-only"));
                Eventually.passes(() -> admin.post("/api/table_definition", Map.of("name", "later"))
                        .expectError(503, "UNAVAILABLE", "read-only"));
            } finally {
                TestMySql.query(root, "SET GLOBAL read_only = 0");
            }

            long repaired = System.nanoTime();
            Eventually.passes(() -> admin.post(NOTES, Map.of()).expect(201));
            assertThat(subscriber.events(2)).containsExactly("create 1", "create 2");
            Duration taken = Duration.ofNanos(System.nanoTime() - repaired);
            System.out.printf("After read_only, writes and events were back in %.1f s%n", taken.toMillis() / 1e3);
            assertThat(taken).isLessThan(Duration.ofSeconds(15));
            admin.get("/ready").expect(200);
        }
    }
}
