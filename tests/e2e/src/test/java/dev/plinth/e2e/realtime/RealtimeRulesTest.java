package dev.plinth.e2e.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Realtime shows each subscriber the rows and fields that a list would. */
class RealtimeRulesTest {
    @AutoClose
    private final Board board = new Board(TestServer.shared());

    private final User ann = board.server.newUser();
    private final User bob = board.server.newUser();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rowAndFieldRulesHoldForEachSubscriber(boolean inGroup) {
        String role = Scratch.name("auditor");
        User eve = board.server.newUser();
        board.server
                .admin()
                .patch("/api/user_definition/" + eve.id(), Map.of("role", Map.of("name", role)))
                .ok();
        board.define("""
                {"name": "tasks", "listRule": "owner = @request.auth.id OR shared = true OR @request.auth.role.name = '%s'",
                 "columns": [{"name": "shared", "type": "boolean"}, {"name": "flag", "type": "int", "isPublished": false},
                   {"name": "pin", "type": "varchar", "isEncrypted": true, "readRule": "owner = @request.auth.id"}],
                 "relations": [{"propertyName": "owner", "type": "many-to-one", "targetTable": "user_definition"}]}""".formatted(role));
        List<User> users = List.of(ann, bob, eve, board.server.adminUser());
        List<Socket> sockets = users.stream().map(board::connect).toList();
        sockets.forEach(socket ->
                socket.subscribe("tasks", inGroup ? new Object[] {"group", "g", "window", 9} : new Object[0]));

        board.admin
                .post("/api/tasks", Map.of("owner", ann.id(), "pin", "1", "flag", 1))
                .ok();
        board.admin
                .post("/api/tasks", Map.of("owner", ann.id(), "pin", "2", "flag", 1, "shared", true))
                .ok();

        for (int index = 0; index < users.size(); index++) {
            JsonNode listed = users.get(index)
                    .client()
                    .inDatabase(board.database)
                    .get("/api/collections/tasks/records")
                    .at("/items");
            assertThat(listed).hasSize(index == 1 ? 1 : 2);
            for (JsonNode record : listed) {
                assertThat(sockets.get(index).event().path("data")).isEqualTo(record);
            }
        }
        board.admin.delete("/api/tasks/1").ok();
        board.admin.delete("/api/tasks/2").ok();
        assertThat(sockets.get(0).events(2)).containsExactly("delete 1", "delete 2");
        assertThat(sockets.get(1).events(1)).containsExactly("delete 2");
        sockets.get(0)
                .send("SUBSCRIBE", "collection", "tasks", "filter", "flag = 1")
                .expectError("FORBIDDEN");
    }

    @Test
    void rulesThroughRelationsHoldEvenWhenTheRelationGoesWithTheRow() {
        board.define("""
                {"name": "rooms", "columns": [], "listRule": "members = @request.auth.id",
                 "relations": [{"propertyName": "members", "type": "many-to-many", "targetTable": "user_definition"}]}""");
        board.define("""
                {"name": "messages", "columns": [], "listRule": "room.members = @request.auth.id",
                 "relations": [{"propertyName": "room", "type": "many-to-one", "targetTable": "rooms", "onDelete": "CASCADE"}]}""");
        Map<String, Socket> sockets = Map.of(
                "ann rooms",
                board.connect(ann),
                "ann messages",
                board.connect(ann),
                "bob rooms",
                board.connect(bob),
                "bob messages",
                board.connect(bob));
        sockets.forEach((name, socket) -> socket.subscribe(name.substring(4)));

        board.admin
                .post("/api/rooms", Map.of("members", List.of(ann.id(), bob.id())))
                .ok();
        assertThat(sockets.get("ann rooms").event().at("/data/members")).hasSize(2);
        assertThat(sockets.get("bob rooms").events(1)).containsExactly("create 1");
        board.admin.patch("/api/rooms/1", Map.of("members", List.of(ann.id()))).ok();
        assertThat(sockets.get("ann rooms").events(1)).containsExactly("update 1");
        assertThat(sockets.get("bob rooms").events(1)).containsExactly("leave 1");
        board.admin.post("/api/messages", Map.of("room", 1)).ok();
        assertThat(sockets.get("ann messages").events(1)).containsExactly("create 1");
        board.admin.delete("/api/rooms/1").ok();
        board.admin
                .post("/api/messages", Map.of("room", Map.of("members", List.of(bob.id()))))
                .ok();

        assertThat(sockets.get("ann rooms").events(1)).containsExactly("delete 1");
        assertThat(sockets.get("ann messages").events(1)).containsExactly("delete 1");
        assertThat(sockets.get("bob rooms").events(1)).containsExactly("create 2");
        assertThat(sockets.get("bob messages").events(1)).containsExactly("create 2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"members = @request.auth.id", "members.email = @request.auth.email"})
    void aRecordsOwnMembersAreJudgedAsTheyWereThen(String rule) {
        board.define("""
                {"name": "rooms", "columns": [], "listRule": "%s",
                 "relations": [{"propertyName": "members", "type": "many-to-many", "targetTable": "user_definition"}]}""".formatted(rule));
        board.admin.post("/api/rooms", Map.of("members", List.of(ann.id()))).ok();
        for (User member : List.of(bob, bob, ann)) {
            board.admin
                    .patch("/api/rooms/1", Map.of("members", List.of(member.id())))
                    .ok();
        }
        board.admin.delete("/api/rooms/1").ok();

        Socket late = board.connect(ann);
        late.subscribe("rooms", "since", "0");

        assertThat(late.events(3)).containsExactly("create 1", "leave 1", "update 1");
        assertThat(late.event().at("/data/members")).isEqualTo(Json.tree(List.of(ann.id())));
    }

    @Test
    void aChangedRuleAppliesToOpenSubscriptions() {
        Socket socket = board.connect(ann);
        socket.subscribe("notes");

        board.admin
                .patch("/api/table_definition/notes", Map.of("listRule", "n = 2 AND createdAt <= @now"))
                .ok();
        board.add(1);
        board.add(2);
        assertThat(socket.events(1)).containsExactly("create 2");

        board.admin.patch("/api/table_definition/notes", "{\"listRule\": null}").ok();
        board.add(2);
        socket.expectError("FORBIDDEN");
        socket.send("SUBSCRIBE", "collection", "notes").expectError("FORBIDDEN");
    }

    @Test
    void anAccountsEventCarriesNoPasswordHash() {
        Socket socket = board.connect();
        socket.subscribe("user_definition", "id", ann.id());
        board.server
                .admin()
                .patch("/api/user_definition/" + ann.id(), Map.of("password", "another-long-password-2"))
                .ok();

        assertThat(socket.event().toString()).contains(ann.email()).doesNotContain("argon2", "\"password\"");
        assertThat(board.server.stored().events("default", "user_definition").toString())
                .contains(ann.email())
                .doesNotContain("argon2");
    }
}
