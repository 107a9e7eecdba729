package dev.plinth.e2e.secrets;

import static dev.plinth.e2e.secrets.Vault.NEW;
import static dev.plinth.e2e.secrets.Vault.OLD;
import static dev.plinth.e2e.secrets.Vault.OTHER;
import static dev.plinth.e2e.secrets.Vault.PINS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.CapturedLog;
import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.Capability;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(TestStore.EVERY_STORE)
class EncryptionKeyTest {
    private static final int ROWS = 250;
    private static final boolean BACKS_UP = !TestStore.current().lacks().contains(Capability.TRANSACTIONS);
    private static final String SECRET = "a secret that the master and its replica share";

    @Test
    void aRotationMovesAllThatIsSealedAndChangesNothingElse() {
        try (TestServer server = Vault.server(OLD)
                .with("REALTIME_MAX_DELIVERIES", "1")
                .with(
                        "REDIS_URL",
                        Scratch.closeAtExit(EmbeddedRedis.start(Scratch.folder()))
                                .url())
                .start()) {
            Client admin = server.admin();
            Client elsewhere = server.adminInNewDatabase();
            Vault.createTable(admin);
            Vault.createTable(elsewhere);
            Client repeating = admin.withHeader("Idempotency-Key", "once");
            JsonNode first;
            String group;
            try (Socket socket =
                    Socket.realtime(server, "default", server.adminUser().token())) {
                socket.subscribe("pins", "group", "readers");
                first = repeating.post(PINS, Map.of("pin", "dead")).ok();
                socket.send(
                        "NACK",
                        "collection",
                        "pins",
                        "group",
                        "readers",
                        "id",
                        socket.event().path("ackId"));
                group = "/api/realtime/groups/"
                        + admin.get("/api/realtime/groups").at("/items/0/id").asText();
                Eventually.passes(
                        () -> assertThat(admin.get(group + "/dead-letters").at("/items"))
                                .hasSize(1));
            }
            admin.post(
                            "/api/batch",
                            Map.of(
                                    "requests",
                                    IntStream.range(1, ROWS)
                                            .mapToObj(n -> Map.of(
                                                    "method", "POST", "url", PINS, "body", Map.of("pin", "pin " + n)))
                                            .toList()))
                    .ok();
            Vault.add(elsewhere, "far");
            Vault.addSecret(admin, "for scripts");
            String tag = admin.get(PINS + "/1").header("etag").orElseThrow();
            Path backup = Scratch.folder().resolve("backup.zip");
            if (BACKS_UP) {
                server.cli().run("backup", "-o", backup).expectSuccess();
            }

            Vault.keyed(server, NEW, OLD).with("UPKEEP_INTERVAL", "5s").restart();
            assertThat(Vault.pins(admin)).hasSize(ROWS).startsWith("dead", "pin 1");
            Vault.assertRefused(Vault.keyed(server, NEW, ""), "has not finished", "ENCRYPTION_KEY_PREVIOUS");
            server.stored()
                    .change(
                            "plinth_keys",
                            row -> row.put("state", row.path("state").asText().replaceAll("\"20\\d\\d-", "\"2001-")));

            Vault.keyed(server, NEW, OLD).with("UPKEEP_INTERVAL", "100ms").start();
            int writes = 0;
            do {
                admin.patch(PINS + "/" + (2 + writes % (ROWS - 1)), Map.of("pin", "write " + writes))
                        .ok();
                writes++;
            } while (Vault.status(admin).at("/encryptionKey/previousNeeded").booleanValue() && writes < ROWS - 1);
            JsonNode rotation = Vault.awaitFinished(admin);
            assertThat(rotation.path("reencrypted").asInt()).isGreaterThan(ROWS);
            assertThat(rotation.path("unreadable").asInt()).isZero();
            Eventually.passes(() -> assertThat(admin.get("/metrics").text())
                    .contains("plinth_encryption_key_previous_needed 0", "plinth_key_rotation_progress 1"));

            Vault.assertRefused(Vault.keyed(server, OLD, ""), "ENCRYPTION_KEY is wrong");
            Vault.keyed(server, NEW, "").start();
            int written = writes;
            assertThat(Vault.pins(admin).subList(1, ROWS))
                    .isEqualTo(IntStream.range(1, ROWS)
                            .mapToObj(n -> n <= written ? "write " + (n - 1) : "pin " + n)
                            .toList());
            assertThat(Vault.pins(elsewhere)).containsExactly("far");
            assertThat(Vault.secret(admin)).isEqualTo("for scripts");
            assertThat(admin.get(PINS + "/1").ok()).as("updatedAt too").isEqualTo(first);
            assertThat(admin.get(PINS + "/1").header("etag")).contains(tag);
            assertThat(repeating.post(PINS, Map.of("pin", "dead")).ok()).isEqualTo(first);
            assertThat(server.stored().events("default", "pins")).hasSize(ROWS + writes);
            assertEventsOpen(server, group);
            if (BACKS_UP) {
                assertRestoresOnlyWithItsKey(backup);
            }
        }
    }

    @Test
    void dataFromBeforeTheCheckIsJudgedByItsValuesAndCanBeMended() {
        try (TestServer server = Vault.server(OLD).with("JWT_SECRET", SECRET).start()) {
            Client admin = server.admin();
            Vault.createTable(admin);
            Vault.add(admin, "one");
            assertReplicaNeedsTheKey(server);
            Vault.assertRefused(Vault.keyed(server, "", ""), "ENCRYPTION_KEY is not set");

            server.stored().delete("plinth_keys", "encryption-key");
            Vault.assertRefused(server, "ENCRYPTION_KEY is not set", "default.pins.pin of record 1");
            Vault.assertRefused(
                    Vault.keyed(server, OTHER, ""), "ENCRYPTION_KEY is wrong", "default.pins.pin of record 1");

            server.with("ENCRYPTION_KEY_LOST", "true").start();
            Vault.add(admin, "two");
            Vault.add(admin, "three");
            server.with("ENCRYPTION_KEY_LOST", "").close();
            server.stored().delete("plinth_keys", "encryption-key");

            assertThat(CapturedLog.during(Vault.keyed(server, OLD, "")::start))
                    .contains("under another key", "pins.pin of record 2");
            Response named =
                    admin.get(PINS, "fields", "pin").expectError(503, "UNAVAILABLE", "\"pin\" of record \"2\" in pins");
            assertThat(named.json().findValuesAsText("recordId")).containsExactly("2");
            admin.patch(PINS + "/3", Map.of("pin", "anew")).ok();

            Vault.keyed(server, OLD, OTHER).restart();
            assertThat(Vault.awaitFinished(admin).path("unreadable").asInt()).isZero();
            Vault.keyed(server, OLD, "").restart();
            assertThat(Vault.pins(admin)).containsExactly("one", "two", "anew");
        }
    }

    private static void assertReplicaNeedsTheKey(TestServer master) {
        try (TestServer replica = Vault.server(OTHER)
                .with("DATABASE_URL", master.databaseUrl())
                .with("REPLICA_MODE", "replica")
                .with("MASTER_URL", master.url().toString())
                .with("JWT_SECRET", SECRET)) {
            Vault.assertRefused(replica, "ENCRYPTION_KEY is wrong");
            Client admin = Vault.keyed(replica, OLD, "")
                    .start()
                    .anonymous()
                    .withToken(master.adminUser().token());
            assertThat(Vault.pins(admin)).containsExactly("one");
        }
    }

    private static void assertEventsOpen(TestServer server, String group) {
        assertThat(server.admin().get(group + "/dead-letters").ok().findValuesAsText("pin"))
                .containsExactly("dead");
        try (Socket socket =
                Socket.realtime(server, "default", server.adminUser().token())) {
            socket.subscribe("pins", "since", "0");
            assertThat(Stream.generate(socket::event)
                            .limit(ROWS)
                            .map(event -> event.at("/data/pin").asText()))
                    .startsWith("dead", "pin 1")
                    .endsWith("pin " + (ROWS - 1));
        }
        try (Socket socket =
                Socket.realtime(server, "default", server.adminUser().token())) {
            socket.subscribe("pins", "group", "readers");
            assertThat(socket.event().at("/data/pin").asText()).isEqualTo("pin 1");
        }
    }

    private static void assertRestoresOnlyWithItsKey(Path backup) {
        try (TestServer target = Vault.keyed(Vault.server(NEW), NEW, OLD)
                .with("DATABASE_URL", TestStore.current().newDatabase())) {
            Cli cli =
                    new Cli().withVariable("DATABASE_URL", target.databaseUrl()).withVariable("ENCRYPTION_KEY", NEW);
            cli.run("restore", backup, "--data-dir", target.dataDirectory()).expectFailure("Nothing was restored");
            cli.withVariable("ENCRYPTION_KEY_PREVIOUS", OLD)
                    .run("restore", backup, "--data-dir", target.dataDirectory())
                    .expectSuccess();

            assertThat(Vault.awaitFinished(target.start().admin())
                            .path("reencrypted")
                            .asInt())
                    .isGreaterThan(ROWS);
            assertThat(Vault.secret(target.admin())).isEqualTo("for scripts");
        }
    }
}
