package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.TestStore;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(TestStore.EVERY_STORE)
class ConsumerGroupTest {
    @AutoClose
    private static final TestServer SERVER = TestServer.create()
            .with("REALTIME_ACK_TIMEOUT", "3s")
            .with("REALTIME_MAX_DELIVERIES", "3")
            .with("REALTIME_MAX_GROUPS", "9")
            .with("EVENT_RETENTION", "5s")
            .start();

    @AutoClose
    private final Board board = new Board(SERVER);

    @Test
    void aMemberHoldsAtMostItsWindow() {
        Socket member = member("window", 2);
        board.addMany(3, "x");
        JsonNode first = member.event();
        assertThat(member.events(1)).containsExactly("create 2");
        member.send("PING").expect("PONG");

        answer(member, "ACK", first);
        assertThat(member.events(1)).containsExactly("create 3");
    }

    @Test
    void anEventGoesToAnotherMemberAfterANackOrADisconnect() {
        Socket first = member();
        Socket second = member();
        board.add(1);
        JsonNode event = first.event();

        answer(first, "NACK", event);
        assertThat(second.event()).isEqualTo(event);
        second.close();
        assertThat(first.event()).isEqualTo(event);
    }

    @Test
    void anEventGoesToAnotherMemberAfterATimeout() {
        Socket silent = member();
        board.add(1);
        JsonNode event = silent.event();

        assertThat(member().event()).isEqualTo(event);
    }

    @Test
    void anEventThatKeepsFailingIsParkedAndCanBeReplayed() {
        Socket member = member();
        board.addMany(2, "x");
        for (int delivery = 0; delivery < 3; delivery++) {
            answer(member, "NACK", member.event());
        }
        JsonNode next = member.event();
        assertThat(next.at("/data/id").asInt()).isEqualTo(2);
        answer(member, "ACK", next);
        String letters = "/api/realtime/groups/" + board.group("g").path("id").asText() + "/dead-letters";
        assertThat(board.admin.get(letters).at("/items/0/event/data/id").asInt())
                .isEqualTo(1);
        assertThat(board.admin.get(letters).at("/items/0/deliveries").asInt()).isEqualTo(3);
        SERVER.newUser().client().get(letters).expect(403);
        for (String mistaken : List.of("{\"ids\": [1]}", "[1]", "{\"id\": 18446744073709551617}")) {
            board.admin.post(letters + "/replay", mistaken).expect(400);
        }

        assertThat(board.admin.post(letters + "/replay", "{}").at("/replayed").asInt())
                .isEqualTo(1);
        JsonNode replayed = member.event();
        assertThat(replayed.at("/data/id").asInt()).isEqualTo(1);
        answer(member, "ACK", replayed);
        Eventually.passes(
                () -> assertThat(board.admin.get(letters).at("/items")).isEmpty());
    }

    @Test
    void aGroupOutlivesItsMembersKeepsItsFilterAndHoldsItsEventsPastRetention() {
        board.add(9);
        member("filter", "n > 5").close();
        board.add(1);
        board.add(9);
        Eventually.passes(() -> assertThat(board.admin.get("/metrics").text())
                .containsPattern("plinth_group_lag\\{.*,database=\"" + board.database + "\".*} [12]\n"));
        Eventually.passes(() -> {
            try (Socket late = board.connect()) {
                late.send("SUBSCRIBE", "collection", "notes", "since", "0").expectError("GAP");
            }
        });

        Socket returned = member();
        JsonNode event = returned.event();
        assertThat(event.at("/data/id").asInt()).isEqualTo(3);
        answer(returned, "ACK", event);
        Eventually.passes(() -> assertThat(board.group("g").path("lag").asInt()).isZero());
    }

    @Test
    void groupsBelongToTheirAccountAndAreCappedInNumber() {
        User ann = SERVER.newUser();
        User bob = SERVER.newUser();
        List<Socket> sockets = List.of(board.connect(ann), board.connect(bob));
        sockets.forEach(socket -> socket.subscribe("notes", "group", "mine"));
        board.add(1);
        sockets.forEach(socket -> socket.send(
                "ACK",
                "collection",
                "notes",
                "group",
                "mine",
                "id",
                socket.event().path("ackId")));

        JsonNode groups = ann.client().get("/api/realtime/groups").at("/items");
        assertThat(groups).hasSize(1);
        String path = "/api/realtime/groups/" + groups.at("/0/id").asText();
        bob.client().delete(path).expect(404);
        SERVER.anonymous().get("/api/realtime/groups").expect(401);
        ann.client().delete(path).expect(204);
        sockets.getFirst().expectError("NOT_FOUND");

        IntStream.range(0, 9).forEach(index -> sockets.getFirst().subscribe("notes", "group", "g" + index));
        sockets.getFirst()
                .send("SUBSCRIBE", "collection", "notes", "group", "one more")
                .expectError("LIMIT_EXCEEDED");
    }

    @Test
    void aGroupWhoseFilterARenameBrokeTakesANewOneAndKeepsItsBacklog() {
        member("filter", "n > 0").close();
        board.add(1);
        JsonNode columns = board.admin.get("/api/table_definition/notes").at("/data/0/columns");
        ((ObjectNode) columns.get(1)).put("name", "count");
        board.admin
                .patch("/api/table_definition/notes", Map.of("columns", columns))
                .ok();

        board.connect().send("SUBSCRIBE", "collection", "notes", "group", "g").expectError("UNKNOWN_FIELD");
        assertThat(member("filter", "count > 0").events(1)).containsExactly("create 1");
    }

    private Socket member(Object... keysAndValues) {
        Socket socket = board.connect();
        socket.subscribe(
                "notes",
                Stream.concat(Stream.of("group", "g"), Stream.of(keysAndValues)).toArray());
        return socket;
    }

    private static void answer(Socket member, String type, JsonNode event) {
        member.send(type, "collection", "notes", "group", "g", "id", event.path("ackId"));
    }
}
