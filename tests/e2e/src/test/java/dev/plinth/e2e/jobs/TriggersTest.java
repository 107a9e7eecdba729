package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TriggersTest {
    private final Client admin = Jobs.shared().admin();

    @Test
    void eachActionSendsTheRecordExactlyAndWithoutItsSecrets() {
        try (Inbox inbox = new Inbox()) {
            String table = Scratch.name("posts");
            admin.post("/api/table_definition", """
                    {"name": "%s", "triggers": [{"action": "*", "url": "%s"}],
                     "columns": [{"name": "n", "type": "bigint"}, {"name": "price", "type": "decimal"},
                       {"name": "memo", "type": "text", "isPublished": false}, {"name": "pin", "type": "text", "isEncrypted": true}],
                     "relations": [{"propertyName": "author", "type": "many-to-one", "targetTable": "user_definition"}]}
                    """.formatted(table, inbox.url()))
                    .ok();
            String author = Jobs.shared().adminUser().id();

            admin.post(Jobs.records(table), """
                    {"n": 9007199254740993, "price": 123456789123456.12345, "memo": "hush", "pin": "hush", "author": "%s"}
                    """.formatted(author)).ok();
            admin.patch(Jobs.records(table) + "/1", Map.of("n", 2)).ok();
            admin.delete(Jobs.records(table) + "/1").ok();

            List<Inbox.Request> sent = inbox.await(3);
            assertThat(sent)
                    .map(request -> request.json().path("action").asText() + " "
                            + request.json().path("version"))
                    .containsExactly("create 1", "update 2", "delete 3");
            Inbox.Request first = sent.getFirst();
            assertThat(first.body())
                    .contains("9007199254740993", "123456789123456.12345", "\"author\":\"" + author + "\"")
                    .contains("\"collection\":\"" + table + "\"")
                    .doesNotContain("hush", "memo", "pin", "password");
            assertThat(first.header("webhook-id"))
                    .isEqualTo(first.json().path("id").asText());
            assertThat(first.header("content-type")).isEqualTo("application/json");
        }
    }

    @Test
    void theLogTellsApartKeysThatJoinToTheSameText() {
        try (Inbox inbox = new Inbox()) {
            String table = Scratch.name("pairs");
            admin.post("/api/table_definition", """
                    {"name": "%s", "triggers": [{"action": "create", "url": "%s"}],
                     "columns": [{"name": "a", "type": "varchar", "isPrimary": true},
                       {"name": "b", "type": "varchar", "isPrimary": true}]}
                    """.formatted(table, inbox.url()))
                    .ok();
            List<List<String>> keys = List.of(List.of("Doe, J", "x"), List.of("Doe", " J,x"), List.of("Roe", "y"));
            keys.forEach(key -> admin.post(Jobs.records(table), Map.of("a", key.get(0), "b", key.get(1)))
                    .ok());

            List<JsonNode> log = Jobs.await(admin, "/api/webhooks/logs?collection=" + table, "success", keys.size());

            assertThat(log)
                    .map(entry -> admin.get(Jobs.records(table) + "/"
                                    + Client.encode(entry.path("recordId").asText()))
                            .ok())
                    .map(named ->
                            List.of(named.path("a").asText(), named.path("b").asText()))
                    .containsExactlyInAnyOrderElementsOf(keys);
        }
    }

    @Test
    void aTriggerOnAccountsSendsNoPasswordHash() {
        try (Inbox inbox = new Inbox()) {
            String accounts = "/api/collections/user_definition";
            admin.patch(accounts, options(Jobs.trigger("create", inbox.url()))).ok();
            String email = Jobs.shared().newUser().email();

            assertThat(inbox.await(1).getFirst().body()).contains(email).doesNotContain("password", "argon");
            admin.patch(accounts, options()).ok();
        }
    }

    @Test
    void aTriggerSeesTheVeryNextWriteAndNoneFromBefore() {
        try (Inbox first = new Inbox();
                Inbox second = new Inbox()) {
            String table = Jobs.table(admin);
            String path = "/api/collections/" + table;
            Map<String, Object> one = Jobs.trigger("create", first.url());
            write(table, 1);
            String secret = admin.patch(path, options(one))
                    .ok()
                    .at("/options/triggers/0/secret")
                    .asText();
            write(table, 2);
            JsonNode both = admin.patch(path, options(Jobs.trigger("create", second.url()), one))
                    .ok();
            write(table, 3);
            first.await(2);
            admin.patch(
                            path,
                            options(
                                    Jobs.trigger("create", second.url()),
                                    Map.of("action", "create", "url", first.url(), "active", false)))
                    .ok();
            write(table, 4);
            admin.patch(path, options(Jobs.trigger("create", second.url()), one))
                    .ok();
            write(table, 5);

            Jobs.await(admin, logs(table), "success", 6);
            assertThat(numbers(first.accepted())).containsExactlyInAnyOrder(2L, 3L, 5L);
            assertThat(numbers(second.accepted())).containsExactlyInAnyOrder(3L, 4L, 5L);
            assertThat(both.at("/options/triggers/1/secret").asText())
                    .startsWith("whsec_")
                    .isEqualTo(secret);
        }
    }

    @Test
    void aWriteThatIsUndoneSendsNothing() {
        try (Inbox inbox = new Inbox()) {
            String table = Jobs.table(admin, Jobs.trigger("create", inbox.url()));
            Map<String, Object> line =
                    Map.of("method", "POST", "url", Jobs.records(table), "body", Map.of("id", 7, "n", 1));
            admin.post("/api/batch", Map.of("requests", List.of(line, line))).expect(409);
            write(table, 2);

            Jobs.await(admin, logs(table), "success", 1);
            assertThat(numbers(inbox.accepted())).containsExactly(2L);
        }
    }

    @Test
    void eachRecordsChangesArriveInOrderThroughFailures() {
        Random random = new Random(8);
        try (Inbox inbox = new Inbox().answering(_ -> random.nextInt(4) == 0 ? 503 : 200)) {
            String table = Jobs.table(admin, Jobs.trigger("update", inbox.url()));
            IntStream.range(0, 4).forEach(_ -> write(table, 0));
            for (int n = 0; n < 80; n++) {
                admin.patch(Jobs.records(table) + "/" + (n % 4 + 1), Map.of("n", n))
                        .ok();
            }

            Map<Long, List<Long>> byRecord =
                    numbers(inbox.await(80)).stream().collect(Collectors.groupingBy(n -> n % 4));
            assertThat(byRecord.values())
                    .allSatisfy(seen -> assertThat(seen).hasSize(20).isSorted());
            assertThat(inbox.attempts()).isGreaterThan(80);
        }
    }

    @Test
    void neitherASlowReceiverNorARefusedRecordHoldsUpTheOthers() {
        try (Inbox slow = new Inbox().stalling();
                Inbox picky = new Inbox()
                        .answering(request -> request.json().at("/record/id").asInt() == 1 ? 500 : 200)) {
            String table = Jobs.table(admin, Jobs.trigger("*", slow.url()), Jobs.trigger("*", picky.url()));
            write(table, 0);
            Map<String, Object> update =
                    Map.of("method", "PATCH", "url", Jobs.records(table) + "/1", "body", Map.of("n+", 1));
            admin.post("/api/batch", Map.of("requests", Collections.nCopies(120, update)))
                    .ok();
            write(table, -1);

            assertThat(numbers(picky.await(1))).containsExactly(-1L);
            assertThat(slow.accepted()).isEmpty();
            admin.patch("/api/collections/" + table, options()).ok();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whatIsQueuedBehindASlowTryFollowsAChangeToItsTrigger(boolean active) {
        try (Inbox old = new Inbox().stalling();
                Inbox moved = new Inbox()) {
            String table = Jobs.table(admin, Map.of("name", "mover", "action", "update", "url", old.url()));
            write(table, 0);
            Map<String, Object> update =
                    Map.of("method", "PATCH", "url", Jobs.records(table) + "/1", "body", Map.of("n+", 1));
            admin.post("/api/batch", Map.of("requests", Collections.nCopies(3, update)))
                    .ok();
            Eventually.holds("the first try has begun", () -> old.attempts() == 1);
            admin.patch(
                            "/api/collections/" + table,
                            options(Map.of("name", "mover", "action", "update", "url", moved.url(), "active", active)))
                    .ok();
            old.release();
            Jobs.await(admin, logs(table), active ? "success" : "failed", active ? 3 : 2);
            assertThat(numbers(old.accepted())).containsExactly(1L);
            assertThat(numbers(moved.accepted())).isEqualTo(active ? List.of(2L, 3L) : List.of());
        }
    }

    @Test
    void aSnapshotAddsATriggerOnceAndTheLogIsKeptOnlyForItsRetention() {
        try (Inbox inbox = new Inbox()
                        .answering(request -> request.json().at("/record/n").asInt() == 2 ? 500 : 200);
                TestServer server = Jobs.server().with("JOB_RETENTION", "1ms")) {
            String snapshot = "{\"notes\": {\"columns\": [{\"name\": \"n\", \"type\": \"int\"}], \"triggers\": [%s]}}";
            String trigger = "{\"action\": \"%s\", \"url\": \"" + inbox.url() + "\", \"retryLimit\": 1}";
            Client own = server.withSchemaFile("snapshot.json", snapshot.formatted(trigger.formatted("delete")))
                    .start()
                    .admin();
            JsonNode before = own.get("/api/collections/notes").ok().at("/options/triggers/0");
            own.post(Jobs.records("notes"), Map.of("n", 0)).ok();

            server.withSchemaFile(
                            "snapshot.json",
                            snapshot.formatted(trigger.formatted("delete") + "," + trigger.formatted("create")))
                    .restart();
            own.post(Jobs.records("notes"), Map.of("n", 1)).ok();
            own.post(Jobs.records("notes"), Map.of("n", 2)).ok();

            assertThat(own.get("/api/collections/notes").ok().at("/options/triggers"))
                    .hasSize(2)
                    .first()
                    .isEqualTo(before);
            assertThat(numbers(inbox.await(1))).containsExactly(1L);
            Jobs.await(own, logs("notes"), "failed", 1);
            Eventually.passes(() -> assertThat(own.get(logs("notes")).ok().findValuesAsText("status"))
                    .containsExactly("failed"));
        }
    }

    @Test
    void aMigrationCarriesATriggerButNotItsSecret() {
        try (Inbox inbox = new Inbox()) {
            Client source = Jobs.shared().adminInNewDatabase();
            String table = Jobs.table(source, Jobs.trigger("create", inbox.url()));
            String yaml =
                    source.get("/api/migrations/generate").ok().path("yaml").asText();
            String copy = Scratch.name("copy");
            admin.post("/api/databases", Map.of("name", copy)).ok();

            Jobs.shared()
                    .cli()
                    .run("migrate", Scratch.file("triggers.yaml", yaml), "--db", copy)
                    .expectSuccess();

            admin.inDatabase(copy).post(Jobs.records(table), Map.of("n", 1)).ok();
            assertThat(inbox.await(1).getFirst().json().path("database").asText())
                    .isEqualTo(copy);
            assertThat(yaml).doesNotContain("whsec_");
            assertThat(admin.inDatabase(copy)
                            .get("/api/migrations/generate")
                            .at("/hasChanges")
                            .asBoolean())
                    .isFalse();
        }
    }

    @Test
    void eventsThatAreNoLongerKeptArePassedOver() {
        try (Inbox inbox = new Inbox()) {
            String table = Jobs.table(admin, Jobs.trigger("create", inbox.url()));
            for (int n = 1; n <= 5; n++) {
                write(table, n);
            }
            Jobs.await(admin, logs(table), "success", 5);
            long id = admin.get("/api/collections/" + table).at("/id").asLong();

            Jobs.shared().sql("DELETE FROM plinth_system.history WHERE table_id = $1 AND last_position <= 3", id);
            Jobs.shared().sql("UPDATE plinth_system._checkpoints SET position = 0 WHERE \"tableId\" = $1", id);
            write(table, 6);

            Jobs.await(admin, logs(table), "success", 8);
            assertThat(numbers(inbox.accepted()).subList(5, 8)).containsExactlyInAnyOrder(4L, 5L, 6L);
        }
    }

    @Test
    void whatADroppedTableHadQueuedFails() {
        try (Inbox broken = new Inbox().answering(_ -> 500)) {
            String table = Jobs.table(admin, Jobs.trigger("create", broken.url()));
            write(table, 1);
            Jobs.await(admin, logs(table), "pending", 1);

            JsonNode asked =
                    admin.delete("/api/collections/" + table).expect(422).at("/details");
            admin.withHeader(
                            "x-schema-confirm-hash",
                            asked.path("requiredConfirmHash").asText())
                    .withHeader(
                            "x-schema-confirm-token", asked.path("confirmToken").asText())
                    .delete("/api/collections/" + table)
                    .ok();

            assertThat(Jobs.await(admin, logs(table), "failed", 1)
                            .getFirst()
                            .path("error")
                            .asText())
                    .contains("deleted");
        }
    }

    private void write(String table, int n) {
        admin.post(Jobs.records(table), Map.of("n", n)).ok();
    }

    private static Map<String, Object> options(Object... triggers) {
        return Map.of("options", Map.of("triggers", List.of(triggers)));
    }

    private static String logs(String table) {
        return "/api/webhooks/logs?collection=" + table;
    }

    private static List<Long> numbers(List<Inbox.Request> requests) {
        return requests.stream()
                .map(request -> request.json().at("/record/n").asLong())
                .toList();
    }
}
