package dev.plinth.e2e.released;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.files.Form;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** A small installation with one of everything that Plinth stores. */
final class Installation {
    static final String KEY = "the key of the installation that is kept";

    private static final String SNAPSHOT = """
            {"kinds": {"columns": [{"name": "big", "type": "bigint"}, {"name": "ratio", "type": "float"},
               {"name": "exact", "type": "decimal"}, {"name": "on", "type": "boolean"}, {"name": "text", "type": "text"},
               {"name": "day", "type": "date"}, {"name": "at", "type": "datetime"}, {"name": "facts", "type": "json"},
               {"name": "tags", "type": "array-select", "options": ["a", "b"]}, {"name": "photo", "type": "file"},
               {"name": "secret", "type": "text", "isEncrypted": true}],
              "relations": [{"propertyName": "hens", "type": "many-to-many", "targetTable": "hens"}]},
             "hens": {"columns": [{"name": "name", "type": "varchar"}], "uniques": [["name"]],
              "relations": [{"propertyName": "keeper", "type": "many-to-one", "targetTable": "user_definition"}],
              "listRule": "keeper = @request.auth.id", "views": {"newest": {"sort": "-id"}}},
             "places": {"search": {"fields": ["name"]}, "columns": [{"name": "name", "type": "text"},
               {"name": "graph", "type": "vector", "options": {"dimensions": 4, "metric": "l2", "index": "hnsw"}},
               {"name": "lists", "type": "vector", "options": {"dimensions": 4, "metric": "l2", "index": "ivf"}}]}}""";

    private static final List<String> READS = List.of(
            "/api/kinds?fields=*",
            "/api/hens",
            "/api/places?fields=*,graph&limit=3&meta=totalCount",
            "/api/collections/hens/records/views/newest",
            "/api/table_definition/kinds",
            "/api/role_definition",
            "/api/databases",
            "/api/migrations",
            "/api/greeting");

    private Installation() {}

    /** Not yet started. Nothing in it expires but its API token, after ten years. */
    static TestServer server() {
        return TestServer.create()
                .withEmbeddedDatabase()
                .with("ENCRYPTION_KEY", KEY)
                .with("EVENT_RETENTION", "10000d")
                .with("REALTIME_GROUP_EXPIRY", "10000d");
    }

    /** Gives what a later version must find: the answers to some reads, and the ids and secrets that a user would keep. */
    static ObjectNode fill(TestServer server) {
        Client admin = server.withSchemaFile("snapshot.json", SNAPSHOT).start().admin();
        User keeper = server.newUser();
        String photo = Form.ofText("a photo").upload(admin);
        try (Socket socket =
                Socket.realtime(server, "default", server.adminUser().token())) {
            socket.subscribe("hens", "group", "farmers");
        }
        addRecords(admin, keeper, photo);
        addDefinitions(admin);
        Eventually.passes(
                () -> assertThat(admin.get("/api/collections/places/index").ok().findValuesAsText("state"))
                        .containsOnly("ready"));

        ObjectNode kept = Json.object().put("photo", photo).put("keeper", keeper.email());
        kept.set(
                "apiToken",
                keeper.client()
                        .post("/api/auth/tokens", Map.of("name", "kept", "expiresIn", "3650d"))
                        .ok()
                        .get("token"));
        ObjectNode answers = kept.putObject("answers");
        READS.forEach(path -> answers.set(path, admin.get(path).ok()));
        ObjectNode searches = kept.putObject("searches");
        for (String search : List.of(
                "{\"vector\": [5, 5, 5, 5], \"column\": \"graph\", \"limit\": 1}",
                "{\"vector\": [5, 5, 5, 5], \"column\": \"lists\", \"limit\": 1}",
                "{\"query\": \"77\"}")) {
            searches.set(search, found(admin, search));
        }
        return kept;
    }

    static JsonNode found(Client admin, String search) {
        return admin.post("/api/collections/places/search", search).ok().at("/results/0/record");
    }

    private static void addRecords(Client admin, User keeper, String photo) {
        admin.post("/api/hens", Map.of("name", "Brown", "keeper", keeper.id())).ok();
        admin.post("/api/hens", Map.of("name", "Speckled")).ok();
        admin.post("/api/kinds", """
                {"big": 9007199254740993, "ratio": 1e-300, "exact": 123456789123456789.12, "on": false, "day": "0001-01-01",
                 "text": "line\\nbreak 🎉", "at": "2024-02-29T23:59:59.123456Z", "tags": ["b"], "secret": "hush",
                 "facts": {"n": [1.1, null]}, "photo": "%s", "hens": [1, 2]}""".formatted(photo)).ok();
        Random random = new Random(1105);
        String places = IntStream.rangeClosed(1, 400)
                .mapToObj(id -> "{\"name\": \"place %d\", \"graph\": %2$s, \"lists\": %2$s}"
                        .formatted(id, random.ints(4, 0, 1_000).boxed().toList()))
                .collect(joining(",", "[", "]"));
        admin.post("/api/collections/places/import", places).ok();
    }

    private static void addDefinitions(Client admin) {
        admin.post("/api/role_definition", Map.of("name", "editor")).ok();
        admin.post("/api/hook_definition", """
                {"name": "shout", "collection": "hens", "event": "beforeCreate", "code": "ctx.record.name += '!'"}""").ok();
        admin.post("/api/route_definition", Map.of("method", "GET", "path", "/greeting", "code", "return {hello: 1}"))
                .ok();
        admin.post("/api/cron", Map.of("name", "yearly", "schedule", "0 0 1 1 *", "type", "script", "code", "return 1"))
                .ok();
        admin.post("/api/webhooks", Map.of("name", "idle", "url", "https://example.com/", "active", false))
                .ok();
        admin.post("/api/workflows", Map.of("name", "patient", "code", "return await ctx.waitFor('go')"))
                .ok();
        admin.post("/api/migrations/save", Map.of("name", "first")).ok();
        admin.post("/api/databases", Map.of("name", "second")).ok();
        admin.inDatabase("second")
                .post("/api/table_definition", Map.of("name", "far"))
                .ok();
        admin.inDatabase("second").post("/api/far", "{}").ok();
    }
}
