package dev.plinth.e2e.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.RandomTables;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** An admin's view of one database's schema. JSON is written with apostrophes for quotes, and ^ for apostrophes. */
public record Schemas(Client client) {
    static final String TABLES = "/api/table_definition";

    static Schemas inNewDatabase() {
        return new Schemas(TestServer.shared().adminInNewDatabase());
    }

    static String text(String json) {
        return json.replace('\'', '"').replace('^', '\'');
    }

    static JsonNode json(String json) {
        return Json.read(text(json));
    }

    /** Sends the request, and again with the pair if it is challenged. */
    public static Response confirmed(Client client, Function<Client, Response> request) {
        Response first = request.apply(client);
        return first.status() == 422 ? request.apply(withPair(client, first)) : first;
    }

    static Client withPair(Client client, Response challenge) {
        return client.withHeader(
                        "x-schema-confirm-hash",
                        challenge.at("/details/requiredConfirmHash").asText())
                .withHeader(
                        "x-schema-confirm-token",
                        challenge.at("/details/confirmToken").asText());
    }

    JsonNode create(String table) {
        return client.post(TABLES, text(table)).ok().at("/data/0");
    }

    ObjectNode get(String table) {
        return (ObjectNode) client.get(TABLES + "/" + Client.encode(table)).ok().at("/data/0");
    }

    List<String> columns(String table) {
        return get(table).get("columns").findValuesAsText("name");
    }

    Response patch(String table, String change) {
        return client.patch(TABLES + "/" + table, text(change));
    }

    Response patchConfirmed(String table, Object change) {
        return confirmed(
                client,
                admin -> admin.patch(TABLES + "/" + table, change instanceof String json ? text(json) : change));
    }

    /** The table as it is, with some keys of one column or relation changed: what a client sends back. */
    ObjectNode withField(String table, String field, String changes) {
        ObjectNode definition = get(table);
        Stream.concat(
                        definition.get("columns").valueStream(),
                        definition.get("relations").valueStream())
                .filter(item -> item.path("name")
                        .asText(item.path("propertyName").asText())
                        .equals(field))
                .forEach(item -> ((ObjectNode) item).setAll((ObjectNode) json(changes)));
        return definition;
    }

    Response changeField(String table, String field, String changes) {
        return patchConfirmed(table, withField(table, field, changes));
    }

    JsonNode insert(String table, String record) {
        return client.post("/api/collections/" + Client.encode(table) + "/records", text(record))
                .ok();
    }

    JsonNode rows(String table, Object... parameters) {
        return client.get("/api/collections/" + Client.encode(table) + "/records", parameters)
                .ok()
                .get("items");
    }

    List<String> values(String table, String field) {
        return rows(table)
                .valueStream()
                .map(row -> row.path(field).isContainerNode()
                        ? row.get(field).toString()
                        : row.path(field).asText())
                .toList();
    }

    /** The user tables without what may differ between two servers that have the same schema: ids and order. */
    JsonNode portable() {
        ArrayNode tables = (ArrayNode) client.get(TABLES).ok().get("data");
        tables.removeIf(table -> table.get("isSystem").asBoolean());
        return RandomTables.withoutIdsOrOrder(tables);
    }
}
