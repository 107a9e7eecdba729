package dev.plinth.e2e.server;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The gateway in one JVM and the other services in another, so that no contract can lean on sharing a process. */
class TwoProcessTest {
    private static final String BOOKS = "/api/collections/books/records";
    private static final String PRICE = "123456789123456.12345";

    private static TestServer gateway;
    private static TestServer services;
    private static Client admin;

    @BeforeAll
    static void start() {
        int gatewayPort = Scratch.freePort();
        int servicesPort = Scratch.freePort();
        String members = "127.0.0.1:" + gatewayPort + ",127.0.0.1:" + servicesPort;
        gateway = member("gateway", gatewayPort, members).inOwnProcess().start();
        gateway.anonymous().get("/health").expect(200);
        gateway.anonymous().get("/ready").expect(503);
        services = member("schema,query,auth,realtime,storage,functions,vector", servicesPort, members)
                .start();
        Eventually.passes(() -> gateway.anonymous().get("/ready").expect(200));
        admin = gateway.admin();
        createTables();
    }

    @AfterAll
    static void stop() {
        Stream.of(gateway, services).filter(Objects::nonNull).forEach(TestServer::close);
    }

    @Test
    void eventsCrossToSubscribersAndGroups() {
        try (Socket socket =
                Socket.realtime(gateway, "default", gateway.adminUser().token())) {
            socket.subscribe("books", "filter", "writer.name = 'Watched' AND price != null");
            socket.subscribe("books", "filter", "title = 'Seen'", "group", "readers");
            JsonNode book = admin.post(
                            BOOKS, Map.of("title", "Seen", "price", PRICE, "writer", Map.of("name", "Watched")))
                    .ok();

            List<JsonNode> events = List.of(socket.event(), socket.event());
            assertThat(events).allMatch(event -> event.path("data").equals(book));
            socket.send(
                    "ACK",
                    "collection",
                    "books",
                    "group",
                    "readers",
                    "id",
                    Json.tree(events).findValue("ackId"));
            Eventually.passes(() ->
                    assertThat(admin.get("/metrics").text()).containsPattern("plinth_group_lag\\{.*readers.*} 0\n"));
            admin.delete(BOOKS + "/" + book.path("id").asText()).ok();
        }
    }

    @Test
    void recordsCrossWithExactValuesAndRelations() {
        String id =
                admin.post(BOOKS, """
                {"title": "Été", "price": %s, "copies": 9007199254740993, "published": "1999-12-31",
                 "facts": {"tags": [1, null]}, "writer": {"name": "Nested"}}""".formatted(PRICE)).expect(201).at("/id").asText();

        Response book = admin.get(BOOKS + "/" + id, "expand", "writer").expect(200);

        assertThat(book.text()).contains(PRICE, "9007199254740993", "\"1999-12-31\"", "Été", "[1,null]");
        assertThat(book.at("/expand/writer/name").asText()).isEqualTo("Nested");
        assertThat(admin.patch(BOOKS + "/" + id, "{\"copies+\": 1, \"facts\": null}")
                        .expect(200)
                        .text())
                .contains("9007199254740994", "\"facts\":null");
        admin.delete(BOOKS + "/" + id).expect(204);
        admin.get(BOOKS + "/" + id).expect(404);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "writer.name ~ 'FIRST' && NOT (price < 1.5) && published != null && title IN ('One', 'None')",
                "{\"_and\": [{\"price\": {\"_between\": [1, 3]}}, {\"writer\": {\"books\": {\"_some\": {\"title\": \"One\"}}}}]}"
            })
    void bothFilterFormsCross(String filter) {
        JsonNode page =
                admin.get(BOOKS, "filter", filter, "sort", "-writer.name").ok();
        JsonNode nested = admin.get("/api/books", "filter", filter, "fields", "title,writer.name")
                .ok();

        assertThat(page.path("items").findValuesAsText("title")).containsExactly("One");
        assertThat(nested.at("/data/0/writer/name").asText()).isEqualTo("First");
    }

    @Test
    void aggregatesAndBatchesCross() {
        Map<String, Object> create =
                Map.of("method", "POST", "url", BOOKS, "body", Map.of("title", "Twin", "copies", 2));

        admin.post("/api/batch", Map.of("requests", List.of(create, create))).expect(200);

        JsonNode sums = admin.get(
                        "/api/collections/books/aggregate", "aggregate", "sum(copies)", "filter", "title = 'Twin'")
                .ok();
        assertThat(sums.at("/items/0/sum(copies)").asInt()).isEqualTo(4);
    }

    @Test
    void theCallerCrossesAndRulesHold() {
        User user = gateway.newUser();

        assertThat(user.client().get("/api/me").ok().path("email").asText()).isEqualTo(user.email());
        user.client().get(BOOKS + "/1").expect(200);
        gateway.anonymous().get(BOOKS + "/1").expect(404);
        user.client().get(BOOKS).expect(403);
        gateway.anonymous()
                .post("/api/auth/login", Map.of("email", user.email(), "password", "not this one"))
                .expect(401);
        user.client().post("/api/auth/logout", Map.of()).ok();
        Eventually.passes(() -> user.client().get("/api/me").expect(401));
    }

    @Test
    void errorsCrossWithTheirDetails() {
        admin.get(BOOKS, "filter", "colour = 'red'").expectError(400, "UNKNOWN_FIELD", "colour");
        admin.post("/api/collections/writers/records", Map.of("name", "First")).expect(409);
        Response unconfirmed = admin.delete("/api/table_definition/books").expectError(422, "SCHEMA_CONFIRM_REQUIRED");

        assertThat(unconfirmed.at("/details/requiredConfirmHash").asText()).isNotEmpty();
    }

    @Test
    void filesCrossInManyChunks() {
        String csv = IntStream.range(0, 3_000)
                .mapToObj(line -> "Bulk " + line + " " + "x".repeat(1_000) + "\n")
                .collect(joining("", "title\n", ""));

        JsonNode imported = admin.withContentType("text/csv")
                .post("/api/collections/books/import", csv)
                .ok();
        Response exported = admin.get(
                        "/api/collections/books/export",
                        "format",
                        "csv",
                        "filter",
                        "title ~ 'Bulk'",
                        "fields",
                        "title",
                        "sort",
                        "id")
                .expect(200);

        assertThat(imported.path("imported").asInt()).isEqualTo(3_000);
        assertThat(exported.text().lines().skip(1).toList())
                .isEqualTo(csv.lines().skip(1).toList());
    }

    @Test
    void graphQlAndOpenApiFollowTheSchemaOfTheOtherProcess() {
        JsonNode created = admin.post(
                        "/graphql", Map.of("query", "mutation { create_writers(input: {name: \"Graph\"}) { name } }"))
                .ok();
        JsonNode read = admin.post(
                        "/graphql", Map.of("query", "{ books(filter: \"id = 1\") { data { title writer { name } } } }"))
                .ok();

        assertThat(created.at("/data/create_writers/name").asText())
                .as("%s", created)
                .isEqualTo("Graph");
        assertThat(read.at("/data/books/data/0/writer/name").asText())
                .as("%s", read)
                .isEqualTo("First");
        assertThat(admin.get("/openapi.json").expect(200).text()).contains(BOOKS);
    }

    private static TestServer member(String names, int port, String members) {
        return TestServer.create()
                .with("SERVICES", names)
                .with("CLUSTER_MEMBERS", members)
                .with("CLUSTER_PORT", Integer.toString(port))
                .with("JWT_SECRET", "a secret that both processes have, of 32 bytes or more");
    }

    private static void createTables() {
        admin.post("/api/table_definition", """
                {"name": "writers", "uniques": [["name"]], "columns": [
                  {"name": "id", "type": "int", "isPrimary": true, "isGenerated": true},
                  {"name": "name", "type": "varchar"}]}""").ok();
        admin.post("/api/table_definition", """
                {"name": "books", "viewRule": "@request.auth.id != null", "columns": [
                  {"name": "id", "type": "int", "isPrimary": true, "isGenerated": true},
                  {"name": "title", "type": "text"},
                  {"name": "price", "type": "decimal", "options": {"precision": 20, "scale": 5}},
                  {"name": "copies", "type": "bigint"},
                  {"name": "published", "type": "date"},
                  {"name": "facts", "type": "json"}],
                 "relations": [{"propertyName": "writer", "type": "many-to-one", "targetTable": "writers", "inversePropertyName": "books"}]}""").ok();
        admin.post(BOOKS, """
                {"title": "One", "price": 2.5, "published": "2001-02-03", "writer": {"name": "First"}}""").expect(201);
    }
}
