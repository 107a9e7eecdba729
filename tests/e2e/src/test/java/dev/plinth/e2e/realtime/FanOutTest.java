package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import io.vertx.sqlclient.SqlConnection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class FanOutTest {
    @AutoClose
    private final Board board = new Board(TestServer.shared());

    @Test
    void subscriptionsThatAreCostlyToJudgeDelayNobodyElseAndMissNothing() {
        String slow = Scratch.name("slow");
        for (String table : List.of(slow, "quick")) {
            board.define("""
                    {"name": "%s", "listRule": "", "viewRule": "", "columns": [{"name": "n", "type": "int"}],
                     "relations": [{"propertyName": "note", "type": "many-to-one", "targetTable": "notes",
                       "inversePropertyName": "%<s"}]}""".formatted(table));
        }
        String locked = board.server
                .sql("SELECT oid::regclass::text AS name FROM pg_class WHERE relname = $1", slow)
                .getFirst()
                .path("name")
                .asText();
        Socket plain = board.connect();
        plain.subscribe("notes");
        Socket related = board.connect(board.server.newUser());
        related.subscribe("notes", "filter", "quick.n = 1 || n > 0");
        Socket greedy = board.connect(board.server.newUser());
        IntStream.range(0, 20).forEach(n -> greedy.subscribe("notes", "filter", slow + ".n = " + n + " || n > 0"));
        board.add(1);
        assertThat(greedy.events(20)).containsOnly("create 1");

        SqlConnection locker = TestPostgres.connect(board.server.databaseUrl());
        try {
            locker.query("BEGIN; LOCK TABLE " + locked).execute().await();
            board.add(2);
            Eventually.holds(
                    "a verdict waits",
                    () -> !board.server
                            .sql("SELECT FROM pg_locks WHERE NOT granted")
                            .isEmpty());
            board.add(3);

            assertThat(plain.events(3)).isEqualTo(Board.creates(1, 3));
            assertThat(related.events(3)).isEqualTo(Board.creates(1, 3));
            greedy.send("PING").expect("PONG");
        } finally {
            locker.close().await();
        }
        assertThat(greedy.events(40)).filteredOn("create 2"::equals).hasSize(20);
        greedy.send("PING").expect("PONG");
    }

    @Test
    void everySubscriberGetsEachChangeAsARecord() {
        board.add(0);
        List<Socket> sockets = List.of(board.connect(), board.connect(board.server.newUser()));
        sockets.forEach(socket -> socket.subscribe("notes"));

        JsonNode created = board.admin
                .post("/api/collections/notes/records", Map.of("n", 9007199254740993L))
                .ok();
        board.admin
                .post(
                        "/api/batch",
                        "{\"requests\": [{\"method\": \"DELETE\", \"url\": \"/api/notes/1\"}, {\"method\": \"DELETE\", \"url\": \"/api/notes/9\"}]}")
                .expect(404);
        board.admin.patch("/api/notes/2", Map.of("text", "x")).ok();
        board.admin.delete("/api/notes/2").ok();

        for (Socket socket : sockets) {
            assertThat(socket.event().path("data")).isEqualTo(created);
            assertThat(socket.events(2)).containsExactly("update 2", "delete 2");
        }
    }

    @Test
    void aFilterOrAnIdNarrowsAndARowThatLeavesShowsOnlyItsId() {
        Socket filtered = board.connect();
        filtered.subscribe("notes", "filter", "n > 5");
        Socket single = board.connect();
        single.subscribe("notes", "id", 2);

        board.add(1);
        board.add(9);
        board.admin.patch("/api/notes/2", Map.of("n", 2)).ok();
        board.admin.patch("/api/notes/1", Map.of("n", 7)).ok();
        board.admin.delete("/api/notes/1").ok();
        board.admin.delete("/api/notes/2").ok();
        board.add(9);

        assertThat(filtered.events(1)).containsExactly("create 2");
        assertThat(filtered.event().toString()).endsWith("\"action\":\"leave\",\"data\":{\"id\":2}}");
        assertThat(filtered.events(3)).containsExactly("update 1", "delete 1", "create 3");
        assertThat(single.events(3)).containsExactly("create 2", "update 2", "delete 2");
    }

    @Test
    void aSubscriberThatReturnsGetsExactlyWhatItMissed() {
        Socket first = board.connect();
        first.subscribe("notes");
        board.add(1);
        String last = first.event().path("id").asText();
        first.close();
        board.addMany(2_500, "missed");

        Socket second = board.connect();
        second.subscribe("notes", "since", last);
        board.add(2);

        assertThat(second.events(2_501)).isEqualTo(Board.creates(2, 2_502));
    }

    @Test
    void aSnapshotAndItsEventsLeaveNoGapUnderWrites() {
        CompletableFuture<Void> writer =
                CompletableFuture.runAsync(() -> IntStream.range(0, 150).forEach(board::add));
        Eventually.holds(
                "writes have begun", () -> board.admin.get("/api/notes/20").status() == 200);
        Socket socket = board.connect();
        socket.subscribe("notes", "snapshot", true);
        Set<String> seen = new HashSet<>(socket.expect("SNAPSHOT").path("items").findValuesAsText("id"));
        writer.join();
        board.add(-1);

        for (String id = ""; !id.equals("151"); seen.add(id)) {
            id = socket.event().at("/data/id").asText();
        }
        assertThat(seen).hasSize(151);
    }

    @Test
    void aTransactionThatCommitsLateIsStillDelivered() {
        board.add(0);
        Socket socket = board.connect();
        socket.subscribe("notes", "filter", "id > 1");
        SqlConnection blocker = TestPostgres.connect(board.server.databaseUrl());
        // A batch locks its rows before it writes any, so it is a trigger that holds up its last step.
        blocker.query("""
                        SET search_path = "plinth_db_%s";
                        CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
                          WHILE NOT pg_try_advisory_xact_lock(TG_RELID::int8) LOOP PERFORM pg_sleep(0.05); END LOOP;
                          RETURN OLD; END';
                        CREATE TRIGGER hold BEFORE DELETE ON notes FOR EACH ROW EXECUTE FUNCTION hold();
                        SELECT pg_advisory_lock('notes'::regclass::oid::int8)""".formatted(board.database)).execute().await();
        // Enough creates for their outbox entry to be written early, and then the delete that waits.
        List<Map<String, Object>> requests = new ArrayList<>(
                Collections.nCopies(1_000, Map.of("method", "POST", "url", "/api/notes", "body", Map.of())));
        requests.add(Map.of("method", "DELETE", "url", "/api/notes/1"));
        CompletableFuture<?> slow = CompletableFuture.runAsync(() ->
                board.admin.post("/api/batch", Map.of("requests", requests)).ok());
        Eventually.holds(
                "the batch waits",
                () -> !board.server
                        .sql("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")
                        .isEmpty());

        board.add(1);
        assertThat(socket.events(1)).containsExactly("create 1002");
        blocker.close().await();
        slow.join();

        assertThat(socket.events(1_000)).isEqualTo(Board.creates(2, 1_001));
    }

    @Test
    void anEventOutlivesARenameAndADroppedTableEndsItsSubscriptions() {
        board.add(7);
        JsonNode columns = board.admin.get("/api/table_definition/notes").at("/data/0/columns");
        ((ObjectNode) columns.get(1)).put("name", "count");
        board.admin
                .patch("/api/table_definition/notes", Map.of("columns", columns))
                .ok();
        Socket socket = board.connect();
        socket.subscribe("notes", "since", "0");
        assertThat(socket.event().at("/data/count").asInt()).isEqualTo(7);

        JsonNode challenge = board.admin.delete("/api/table_definition/notes").at("/details");
        board.admin
                .withHeader(
                        "x-schema-confirm-hash",
                        challenge.path("requiredConfirmHash").asText())
                .withHeader(
                        "x-schema-confirm-token", challenge.path("confirmToken").asText())
                .delete("/api/table_definition/notes")
                .ok();
        socket.expectError("TABLE_NOT_FOUND");
    }

    @Test
    void aMistakeGetsAnErrorAndLeavesTheSocketOpen() {
        Socket socket = board.connect();
        socket.sendText("{").expectError("INVALID_REQUEST");
        socket.sendText("[]").expectError("INVALID_REQUEST");
        socket.send("SUBSCRIBE", "collection", "nope").expectError("TABLE_NOT_FOUND");
        socket.send("SUBSCRIBE", "collection", "_checkpoints").expectError("TABLE_NOT_FOUND");
        socket.send("SUBSCRIBE", "collection", "notes", "filter", "nope = 1").expectError("UNKNOWN_FIELD");
        socket.send("SUBSCRIBE", "collection", "notes", "since", "yesterday").expectError("INVALID_REQUEST");
        socket.send("SUBSCRIBE", "collection", "notes", "since", "0-5").expectError("GAP");
        socket.send("SUBSCRIBE", "collection", "notes", "group", "g", "window", 0)
                .expectError("INVALID_REQUEST");
        socket.send("SUBSCRIBE", "collection", "notes", "filtr", "n = 1").expectError("INVALID_REQUEST");
        socket.send("ACK", "collection", "notes", "group", "g", "id", "1-0").expectError("NOT_FOUND");

        String dropped = socket.subscribe("notes").path("subscription").asText();
        socket.send("UNSUBSCRIBE", "subscription", dropped);
        String kept = socket.subscribe("notes").path("subscription").asText();
        board.add(1);
        assertThat(socket.expect("EVENT").path("subscription").asText()).isEqualTo(kept);
        socket.send("PING").expect("PONG");
    }
}
