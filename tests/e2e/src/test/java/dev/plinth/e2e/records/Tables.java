package dev.plinth.e2e.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Tables in a new database of the shared server, with a view of what lies beneath them. */
final class Tables {

    final TestServer server = TestServer.shared();
    final String database = Scratch.name("records");
    final Client admin = server.admin().inDatabase(database);

    Tables(String... definitions) {
        server.admin().post("/api/databases", Map.of("name", database)).ok();
        Stream.of(definitions)
                .forEach(definition ->
                        admin.post("/api/table_definition", definition).ok());
    }

    static String records(String table) {
        return "/api/collections/" + table + "/records";
    }

    static List<Long> ids(JsonNode page) {
        return page.path("items")
                .valueStream()
                .map(item -> item.path("id").asLong())
                .toList();
    }

    void insert(String table, List<?> records) {
        admin.post(
                        "/api/batch",
                        Map.of(
                                "requests",
                                records.stream()
                                        .map(body -> Map.of("method", "POST", "url", records(table), "body", body))
                                        .toList()))
                .ok();
    }

    Catalog catalog() {
        return server.stored().catalog();
    }

    /** The table's stored events, oldest first, with column names in place of ids. */
    List<JsonNode> events(String name) {
        Table table = catalog().find(database, name).orElseThrow();
        return server.stored().events(database, name).stream()
                .map(event -> named(table, event))
                .toList();
    }

    private static JsonNode named(Table table, JsonNode event) {
        ObjectNode named = Json.object().put("action", event.path("action").asText());
        for (String part : List.of("record", "previous")) {
            table.columns().stream()
                    .filter(column -> !column.keptByClock() && event.path(part).has(Long.toString(column.id())))
                    .forEach(column -> named.withObjectProperty(part)
                            .set(column.name(), event.path(part).get(Long.toString(column.id()))));
        }
        return named;
    }
}
