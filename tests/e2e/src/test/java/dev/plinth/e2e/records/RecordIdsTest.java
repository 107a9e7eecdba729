package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Keys that hold commas, or are dots, at every door that takes or gives an id. */
@Tag(TestStore.EVERY_STORE)
class RecordIdsTest {
    private static final String PAIRS = "/api/collections/pairs/records";
    private static final String FIRST = "[\"Doe, J\",\"x\"]";
    private static final String SECOND = "[\"Doe\",\" J,x\"]";

    private final TestServer server = TestServer.shared();
    private final String database = Scratch.name("db");
    private final Client admin = server.admin().inDatabase(database);

    RecordIdsTest() {
        server.admin().post("/api/databases", Map.of("name", database)).ok();
    }

    @Test
    void aUrlNamesTheRightRecordOrIsRefused() {
        createPairs("");
        for (String table : List.of(PAIRS, "/api/pairs")) {
            assertThat(note(table + "/Doe%2C%20J,x")).isEqualTo("first");
            assertThat(note(table + "/Doe,%20J%2cx")).isEqualTo("second");
            assertThat(note(table + "/" + Client.encode(FIRST))).isEqualTo("first");
            assertThat(note(table + "/"
                            + SECOND.replace("\"", "%22")
                                    .replace("[", "%5B")
                                    .replace("]", "%5D")
                                    .replace(" ", "%20")))
                    .isEqualTo("second");
            for (String id : List.of("/Doe,%20J,x", "/Doe%2C%20J%2Cx")) {
                admin.get(table + id).expectError(400, "INVALID_REQUEST", "ambiguous", FIRST, SECOND, "%2C");
                admin.patch(table + id, Map.of("note", "?")).expectError(400, "INVALID_REQUEST", "ambiguous");
                admin.delete(table + id).expectError(400, "INVALID_REQUEST", "ambiguous");
            }
        }
        batch("PATCH", PAIRS + "/Doe,%20J,x").expectError(400, "INVALID_REQUEST", "ambiguous");
        batch("PATCH", PAIRS + "/Doe%2C%20J,x").ok();
        assertThat(notes()).containsExactly("second", "batch");

        admin.delete(PAIRS + "/Doe%2C%20J,x").ok();
        admin.delete(PAIRS + "/Doe%2C%20J,x").expectError(404, "NOT_FOUND", "Doe, J,x");

        assertThat(notes()).containsExactly("second");
        assertThat(note(PAIRS + "/Doe,%20J,x")).isEqualTo("second");
        assertThat(note(PAIRS + "/Doe%2C%20J%2Cx")).isEqualTo("second");
    }

    @Test
    void aRecordThatTheCallerMayNotKnowOfMakesNoIdAmbiguous() {
        createPairs("");
        admin.patch("/api/collections/pairs", Map.of("viewRule", "note = 'second'"))
                .ok();
        Client user = server.newUser().client().inDatabase(database);

        assertThat(user.get(PAIRS + "/Doe,%20J,x").ok().path("note").asText()).isEqualTo("second");
    }

    @Test
    void theTypesOfThePartsSettleWhereTheyEnd() {
        admin.post("/api/table_definition", """
                {"name": "parts", "columns": [{"name": "name", "type": "varchar", "isPrimary": true},
                  {"name": "year", "type": "int", "isPrimary": true}, {"name": "note", "type": "text"}]}""").ok();
        admin.post("/api/parts", Map.of("name", "Bolt, small", "year", 2024, "note", "bolt"))
                .ok();

        for (String id : List.of(
                "Bolt,%20small,2024", "Bolt%2C%20small,2024", "Bolt%2C%20small%2C2024", "Bolt,%20small%2C2024")) {
            assertThat(note("/api/parts/" + id)).isEqualTo("bolt");
        }
    }

    @Test
    void dotsAreKeysLikeAnyOther() {
        admin.post("/api/table_definition", """
                {"name": "paths", "columns": [{"name": "id", "type": "varchar", "isPrimary": true}, {"name": "note", "type": "text"}],
                 "relations": [{"propertyName": "parent", "type": "many-to-one", "targetTable": "paths"}]}""").ok();
        String paths = "/api/collections/paths/records";
        admin.post(paths, Map.of("id", "..", "note", "..")).ok();
        admin.post(paths, Map.of("id", ".", "note", ".", "parent", "..")).ok();

        for (String key : List.of(".", "..")) {
            for (String id : List.of(key, key.replace(".", "%2E"), Client.encode("[\"" + key + "\"]"))) {
                assertThat(note(paths + "/" + id)).isEqualTo(key);
                assertThat(note("/api/paths/" + id)).isEqualTo(key);
            }
        }
        assertThat(admin.get(paths + "/%2e/ancestors", "fields", "id")
                        .at("/items")
                        .findValuesAsText("id"))
                .containsExactly("..");
        assertThat(admin.patch(paths + "/%2E?fields=note", Map.of("note", "here"))
                        .ok())
                .isEqualTo(Json.object().put("note", "here"));
        batch("DELETE", paths + "/.").ok();
        admin.delete(paths + "/%2E%2E").ok();
        assertThat(admin.get(paths).ok().path("items")).isEmpty();
    }

    @Test
    void graphQlAndScriptsTakeTheParts() {
        createPairs("");
        String query = "query($id: ID!) { pairs_by_id(id: $id) { note } }";
        Function<String, JsonNode> byId =
                id -> admin.post("/graphql", Map.of("query", query, "variables", Map.of("id", id)))
                        .json();
        assertThat(byId.apply(FIRST).at("/data/pairs_by_id/note").asText()).isEqualTo("first");
        assertThat(byId.apply("Doe, J,x").at("/errors/0/message").asText()).contains("ambiguous");

        String route = "/" + Scratch.name("pairs");
        admin.post("/api/route_definition", Map.of("method", "POST", "path", route, "code", """
                await ctx.db.collection("pairs").delete(["Doe, J", "x"]);
                return await ctx.db.collection("pairs").getOne(["Doe", " J,x"]);"""))
                .ok();
        assertThat(admin.post("/api" + route, "{}").ok().findValuesAsText("note"))
                .containsExactly("second");
        assertThat(notes()).containsExactly("second");
    }

    @Test
    void aSubscriptionFollowsTheRightRecord() {
        createPairs("");
        try (Socket socket =
                Socket.realtime(server, database, server.adminUser().token())) {
            socket.send("SUBSCRIBE", "collection", "pairs", "id", "Doe, J,x").expectError("INVALID_REQUEST");
            socket.subscribe("pairs", "id", List.of("Doe, J", "x"));

            admin.patch(PAIRS + "/Doe,%20J%2Cx", Map.of("note", "unheard")).ok();
            admin.patch(PAIRS + "/Doe%2C%20J,x", Map.of("note", "heard")).ok();

            assertThat(socket.event().at("/data/note").asText()).isEqualTo("heard");
        }
    }

    @Test
    void aRelationLinksTheRightRecord() {
        admin.post("/api/table_definition", """
                {"name": "teams", "columns": [{"name": "name", "type": "text"}]}""").ok();
        createPairs("""
                {"propertyName": "team", "type": "many-to-one", "targetTable": "teams", "inversePropertyName": "pairs"}""");

        admin.post("/api/teams", Map.of("pairs", List.of("Doe, J,x"))).expectError(400, "INVALID_REQUEST", "ambiguous");
        admin.post("/api/teams", Map.of("pairs", List.of(List.of("Doe, J", "x"))))
                .ok();

        assertThat(admin.get(PAIRS, "filter", "team != null").at("/items").findValuesAsText("note"))
                .containsExactly("first");
    }

    @Test
    void searchesAndComparisonsTakeAndGiveIdsThatAreNotAmbiguous() {
        createPairs("");
        String search = "/api/collections/pairs/search";
        admin.post(search, Map.of("like", "Doe, J,x")).expectError(400, "INVALID_REQUEST", "ambiguous");
        Eventually.passes(() -> assertThat(admin.post(search, Map.of("like", List.of("Doe, J", "x")))
                        .ok()
                        .findValuesAsText("note"))
                .containsExactly("second"));

        String distances = "/api/collections/pairs/distances";
        admin.post(distances, Map.of("ids", List.of("Doe, J,x"))).expectError(400, "INVALID_REQUEST", "ambiguous");
        assertThat(admin.post(distances, Map.of("ids", List.of(FIRST, SECOND)))
                        .ok()
                        .path("rows"))
                .isEqualTo(Json.tree(List.of(FIRST, SECOND)));
    }

    private void createPairs(String relation) {
        admin.post("/api/table_definition", """
                {"name": "pairs", "relations": [%s], "columns": [{"name": "a", "type": "varchar", "isPrimary": true},
                  {"name": "b", "type": "varchar", "isPrimary": true}, {"name": "note", "type": "text"},
                  {"name": "embedding", "type": "vector", "options": {"dimensions": 2}}]}""".formatted(relation)).ok();
        admin.post(PAIRS, Map.of("a", "Doe, J", "b", "x", "note", "first", "embedding", List.of(1, 0)))
                .ok();
        admin.post(PAIRS, Map.of("a", "Doe", "b", " J,x", "note", "second", "embedding", List.of(0, 1)))
                .ok();
    }

    private Response batch(String method, String url) {
        return admin.post(
                "/api/batch",
                Map.of("requests", List.of(Map.of("method", method, "url", url, "body", Map.of("note", "batch")))));
    }

    private String note(String url) {
        return admin.get(url).ok().findPath("note").asText();
    }

    private List<String> notes() {
        return admin.get(PAIRS).ok().findValuesAsText("note");
    }
}
