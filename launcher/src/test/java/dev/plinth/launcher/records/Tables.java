package dev.plinth.launcher.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.launcher.harness.Client;
import dev.plinth.launcher.harness.Scratch;
import dev.plinth.launcher.harness.TestServer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Tables in a new database of the shared server, with a view of what lies beneath them. */
final class Tables {
    private static final String EVENTS = """
            SELECT convert_from(events, 'UTF8') AS events FROM (
              SELECT table_id, events, last_position, 0 AS id FROM plinth_system.history
              UNION ALL SELECT table_id, events, NULL, id FROM plinth_system.outbox) AS stored
            WHERE table_id = $1 ORDER BY last_position NULLS LAST, id""";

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

    /** The table's name in SQL. */
    String physical(String table) {
        return "\"plinth_db_" + database + "\".\"" + table + "\"";
    }

    Catalog catalog() {
        List<TableDefinition> definitions = server.sql("SELECT definition FROM plinth_system.definitions").stream()
                .map(row -> Json.read(row.path("definition").asText().getBytes(UTF_8), TableDefinition.class))
                .toList();
        return new Catalog(1, 1, List.of(), definitions);
    }

    /** The table's stored events, oldest first, with column names in place of ids. */
    List<JsonNode> events(String name) {
        Table table = catalog().find(database, name).orElseThrow();
        return server.sql(EVENTS, table.id()).stream()
                .flatMap(row -> row.path("events").asText().lines().map(Json::read))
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
