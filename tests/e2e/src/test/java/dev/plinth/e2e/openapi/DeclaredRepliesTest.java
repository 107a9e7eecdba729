package dev.plinth.e2e.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Where a service reads a body or renders a reply, the compiler cannot compare it with the route's records. So real
 * replies are checked here against the OpenAPI document, and a key that it does not declare fails.
 */
class DeclaredRepliesTest {
    private static final String NOTES = "/api/collections/notes";

    private static Client admin;
    private static JsonNode document;

    @BeforeAll
    static void createNotes() {
        admin = TestServer.shared().adminInNewDatabase();
        document = admin.get("/openapi.json").ok();
        document.at("/components/schemas").forEach(DeclaredRepliesTest::refuseUndeclaredKeys);
        call("POST", "/api/table_definition", """
                {"name": "notes", "search": {"fields": ["body"]}, "ttl": "365d", "columns": [
                  {"name": "body", "type": "text"}, {"name": "mood", "type": "enum", "options": ["glad", "sad"]},
                  {"name": "embedding", "type": "vector", "options": {"dimensions": 2, "metric": "l2"}}],
                 "relations": [{"propertyName": "parent", "type": "many-to-one", "targetTable": "notes", "inversePropertyName": "children"},
                   {"propertyName": "links", "type": "many-to-many", "targetTable": "notes"}],
                 "views": [{"slug": "first", "filter": "id = 1"}],
                 "triggers": [{"action": "delete", "url": "https://example.com/", "active": false}]}""");
        call("POST", NOTES + "/import", """
                [{"body": "cats purr", "embedding": [0, 1]}, {"body": "a cat", "embedding": [1, 1]},
                 {"body": "rockets", "embedding": [9, 9]}, {"body": "a rocket", "embedding": [9, 8]}]""");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/api/me",
                "/api/auth/sessions",
                "/api/admin/audit",
                "/api/functions/logs",
                "/api/table_definition",
                "/api/collections",
                NOTES + "/views",
                "/api/databases",
                "/api/migrations/generate",
                "/api/migrations/status",
                NOTES + "/records/views/first"
            })
    void aRead(String path) {
        call("GET", path, "");
    }

    @Test
    void searches() {
        call("POST", NOTES + "/search", "{\"query\": \"cat\", \"highlight\": true}");
        call("POST", NOTES + "/search", "{\"vectors\": [[0, 1]]}");
        call("POST", "/api/search", "{\"collections\": [\"notes\"], \"vector\": [0, 1]}");
        call("GET", NOTES + "/index", "");
        call("POST", NOTES + "/distances", "{\"ids\": [1, 2]}");
        call("POST", NOTES + "/join", "{\"ids\": [1], \"with\": {\"ids\": [2, 3]}}");
    }

    @Test
    void clusterings() {
        call("POST", NOTES + "/clusters", "{\"algorithm\": \"hdbscan\", \"minClusterSize\": 2}");
        call("POST", NOTES + "/clusters", "{\"k\": 2, \"name\": \"two\"}");
        call("GET", NOTES + "/clusters", "");
        call("GET", NOTES + "/clusters/two", "");
        call("POST", NOTES + "/clusters/two/assign", "{\"vector\": [0, 0]}");
        Eventually.passes(() -> assertThat(
                        call("GET", NOTES + "/clusters/two/members", "").path("items"))
                .isNotEmpty());
    }

    @Test
    void migrations() {
        String version = call("POST", "/api/migrations/save", "{\"name\": \"notes\"}")
                .path("version")
                .asText();
        call("GET", "/api/migrations", "");
        call("GET", "/api/migrations/load", "");
        call("GET", "/api/migrations/load?version=" + version, "");
    }

    @Test
    void aBatchAndGraphQl() {
        call(
                "POST",
                "/api/batch",
                "{\"requests\": [{\"method\": \"PATCH\", \"url\": \"/api/notes/1\", \"body\": {\"mood\": \"glad\"}}]}");
        call("POST", "/graphql", "{\"query\": \"{ __typename }\"}");
        call("POST", "/graphql", "{\"query\": \"{ absent }\"}");
    }

    @Test
    void webhooks() {
        String id = call("POST", "/api/webhooks", """
                {"name": "declared", "url": "%s/health", "retryLimit": 1}""".formatted(
                                TestServer.shared().url()))
                .path("id")
                .asText();
        call("POST", "/api/webhooks/" + id + "/trigger", "{}");
        assertThat(call("GET", "/api/webhooks/logs?webhook=" + id, "").path("items"))
                .isNotEmpty();
        admin.delete("/api/webhooks/" + id).expect(204);
    }

    @Test
    void cronJobs() {
        call("POST", "/api/cron", """
                {"name": "declared", "schedule": "0 0 1 1 *", "type": "script", "code": "return 1"}""");
        call("POST", "/api/cron/declared/run", "");
        assertThat(call("GET", "/api/cron/declared/runs", "").path("items")).isNotEmpty();
        admin.delete("/api/cron/declared").expect(204);
    }

    @Test
    void workflows() {
        call("POST", "/api/workflows", """
                {"name": "declared", "code": "await ctx.waitFor('never')"}""");
        String run = "/api/workflows/runs/"
                + call("POST", "/api/workflows/declared/runs", "{}").path("id").asText();
        Eventually.passes(() -> assertThat(call("GET", run, "").path("steps")).isNotEmpty());
        call("POST", run + "/signal", "{\"name\": \"other\"}");
        call("POST", run + "/cancel", "");
        call("GET", "/api/workflows/declared/runs", "");
        admin.delete("/api/workflows/declared").expect(204);
    }

    /** The service lists its keys when it refuses one. It also takes, and ignores, those of its own reply. */
    @ParameterizedTest
    @CsvSource({
        "/api/webhooks, WebhookInput, Webhook",
        "/api/cron, CronJobInput, CronJob",
        "/api/workflows, WorkflowInput, Workflow"
    })
    void theServiceTakesTheDeclaredKeys(String path, String request, String reply) {
        String message = admin.post(path, "{\"absent\": 1}")
                .expectError(400, "UNKNOWN_FIELD")
                .at("/message")
                .asText();

        assertThat(message.replaceAll(".*The keys are |\\.$", "").split(", "))
                .containsExactlyInAnyOrderElementsOf(Stream.of(request, reply)
                        .flatMap(name -> keysOf(document.at("/components/schemas/" + name)))
                        .distinct()
                        .toList());
    }

    private static JsonNode call(String method, String path, String body) {
        Response response = body.isEmpty() ? admin.send(method, path) : admin.send(method, path, body);
        JsonNode reply = response.ok();
        JsonNode declared =
                operation(method, path).at("/responses/" + response.status() + "/content/application~1json/schema");
        assertThat(declared.isObject())
                .as("%s %s declares its %d", method, path, response.status())
                .isTrue();
        ObjectNode schema = declared.deepCopy();
        closeUse(schema);
        schema.set("components", document.path("components"));

        assertThat(SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                        .getSchema(schema)
                        .validate(reply))
                .as("%s", response)
                .isEmpty();
        return reply;
    }

    /** The first that matches, as in the gateway. */
    private static JsonNode operation(String method, String path) {
        String name = method.toLowerCase(Locale.ROOT);
        return document.path("paths")
                .propertyStream()
                .filter(template -> template.getValue().has(name)
                        && path.matches(template.getKey().replaceAll("\\{\\w+}", "[^/]+") + "(\\?.*)?"))
                .findFirst()
                .orElseThrow()
                .getValue()
                .get(name);
    }

    /** A named schema may be one part of another, so it is closed where it is used, and not where it is defined. */
    private static void refuseUndeclaredKeys(JsonNode schema) {
        if (!schema.has("properties")
                && !schema.has("$ref")
                && !schema.has("allOf")
                && schema.path("type").toString().contains("object")) {
            ((ObjectNode) schema).putIfAbsent("additionalProperties", BooleanNode.TRUE);
        }
        schema.path("anyOf").forEach(DeclaredRepliesTest::refuseUndeclaredKeys);
        schema.path("properties").forEach(DeclaredRepliesTest::closeUse);
        closeUse(schema.path("items"));
    }

    private static void closeUse(JsonNode schema) {
        if (Stream.of("$ref", "anyOf", "type").anyMatch(schema::has)) {
            ((ObjectNode) schema).put("unevaluatedProperties", false);
            refuseUndeclaredKeys(schema);
        }
    }

    private static Stream<String> keysOf(JsonNode schema) {
        Stream<String> own = schema.path("properties").propertyStream().map(Map.Entry::getKey);
        return schema.has("$ref")
                ? Stream.concat(
                        own, keysOf(document.at(schema.get("$ref").asText().substring(1))))
                : own;
    }
}
