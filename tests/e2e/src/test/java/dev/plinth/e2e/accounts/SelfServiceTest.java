package dev.plinth.e2e.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SelfServiceTest {
    private static final String SCHEMA = """
            {"user_definition": {"name": "user_definition", "columns": [
              {"name": "nickname", "type": "varchar", "writeRule": "id = @request.auth.id"},
              {"name": "credit", "type": "bigint", "defaultValue": 9007199254740993},
              {"name": "notes", "type": "text", "isPublished": false, "defaultValue": "for admins"}]},
             "posts": {"name": "posts", "createRule": "", "viewRule": "",
              "columns": [{"name": "id", "type": "int", "isPrimary": true, "isGenerated": true}],
              "relations": [{"propertyName": "author", "type": "many-to-one", "targetTable": "user_definition"}]}}
            """;

    private static TestServer server;
    private final User user = server.newUser();
    private final Client me = user.client();

    @BeforeAll
    static void start() {
        server = TestServer.create().withSchemaFile("snapshot.json", SCHEMA).start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aSignInShowsTheAccountWithBigNumbersAsAsked() {
        Client asking = server.anonymous().withHeader("Prefer", "big-numbers=string");
        JsonNode registered =
                Calls.register(asking, Calls.newEmail()).expect(201).json();
        JsonNode signedIn = Calls.login(asking, user.email(), user.password()).ok();
        JsonNode refreshed = Calls.refresh(asking, signedIn).ok();

        assertThat(List.of(registered, signedIn, refreshed))
                .extracting(session -> session.at("/user/credit").textValue())
                .containsOnly("9007199254740993");
        assertThat(Calls.refresh(server.anonymous(), refreshed)
                        .at("/user/credit")
                        .longValue())
                .isEqualTo(9007199254740993L);
    }

    @Test
    void readsAndWritesOnlyWhatItsColumnsAllow() {
        JsonNode updated = me.patch("/api/me", Map.of("nickname", "Ada", "email", user.email()))
                .ok();
        assertThat(updated.path("nickname").asText()).isEqualTo("Ada");
        assertThat(updated.has("notes")).isFalse();
        assertThat(me.withHeader("Prefer", "big-numbers=string")
                        .get("/api/me")
                        .at("/credit")
                        .textValue())
                .isEqualTo("9007199254740993");
        me.patch("/api/me", Map.of("nonsense", 1)).expectError(400, "UNKNOWN_FIELD");
        server.anonymous().get("/api/me").expect(401);
        server.anonymous().patch("/api/me", "{}").expect(401);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"isAdmin\":true}",
                "{\"role\":{\"name\":\"mine\"}}",
                "{\"role\":ROLE}",
                "{\"roleId\":ROLE}",
                "{\"emailVerified\":true}",
                "{\"credit+\":1}",
                "{\"notes\":\"mine\"}"
            })
    void cannotRaiseItself(String body) {
        JsonNode role = server.admin()
                .post(Calls.ROLES, Map.of("name", Scratch.name("role")))
                .at("/id");
        JsonNode before = me.get("/api/me").ok();
        ObjectNode values = (ObjectNode) Json.read(body.replace("ROLE", role.toString()));
        me.patch(
                        "/api/me",
                        values.put("nickname", "Ada")
                                .put("password", "another password")
                                .put("currentPassword", user.password()))
                .expect(403);
        assertThat(me.get("/api/me").ok()).isEqualTo(before);
    }

    @Test
    void cannotRaiseItselfThroughANestedWriteEvenWhenTheRowRulesAreOpen() {
        for (String table : List.of("user_definition", "role_definition")) {
            server.admin()
                    .patch("/api/table_definition/" + table, Map.of("viewRule", "", "createRule", "", "updateRule", ""))
                    .ok();
        }
        JsonNode before = me.get("/api/me").ok();
        me.post("/api/posts", Map.of("author", Map.of("id", user.id()))).ok();
        for (Map<String, Object> author : List.<Map<String, Object>>of(
                Map.of("id", user.id(), "isAdmin", true),
                Map.of("id", user.id(), "role", Map.of("name", Scratch.name("role"))),
                Map.of("email", Calls.newEmail(), "password", "another password", "isAdmin", true))) {
            assertThat(me.post("/api/posts", Map.of("author", author)).status())
                    .as("%s", author)
                    .isIn(400, 403);
        }
        me.patch(Calls.USERS + "/" + user.id(), Map.of("isAdmin", true)).expect(403);
        assertThat(me.get("/api/me").ok()).isEqualTo(before);
        assertThat(server.admin().get(Calls.USERS, "filter", "isAdmin = true").at("/items"))
                .hasSize(1);
    }

    @Test
    void aNewPasswordNeedsTheCurrentOneAndEndsTheOtherSessions() {
        Client elsewhere = server.login(user.email(), user.password()).client();
        elsewhere.get("/api/me").expect(200);
        me.patch("/api/me", Map.of("password", "another password"))
                .expectError(400, "INVALID_REQUEST", "currentPassword");
        me.patch("/api/me", Map.of("password", "another password", "currentPassword", "wrong"))
                .expect(403);
        me.patch("/api/me", Map.of("password", "another password", "currentPassword", user.password()))
                .expect(200);

        me.get("/api/me").expect(200);
        elsewhere.get("/api/me").expect(401);
        Calls.login(server.anonymous(), user.email(), user.password()).expect(401);
        server.login(user.email(), "another password");
    }

    @Test
    void guessesAtTheCurrentPasswordAreLimitedLikeLogins() {
        Map<String, String> guess = Map.of("password", "another password", "currentPassword", "wrong");
        assertThat(Calls.atOnce(6, _ -> me.patch("/api/me", guess)))
                .extracting(Response::status)
                .containsExactlyInAnyOrder(403, 403, 403, 403, 403, 429);
    }

    @Test
    void aRefusedEmailOrPasswordLeavesTheOtherValuesUnwritten() {
        me.patch(
                        "/api/me",
                        Map.of("nickname", "Ada", "email", TestServer.ADMIN_EMAIL, "currentPassword", user.password()))
                .expect(409);
        me.patch("/api/me", Map.of("nickname", "Ada", "password", "short", "currentPassword", user.password()))
                .expect(400);
        assertThat(me.get("/api/me").at("/nickname").isNull()).isTrue();
    }
}
