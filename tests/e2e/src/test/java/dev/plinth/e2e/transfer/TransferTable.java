package dev.plinth.e2e.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.List;

/** A table under a name of its own, with the calls that tests of import and export make on it. */
record TransferTable(Client client, String name) {
    /** Not yet made. */
    static TransferTable absent() {
        return new TransferTable(TestServer.shared().admin(), Scratch.name("files"));
    }

    /** With a generated {@code id}, then columns given as {@code name:type}. */
    static TransferTable of(String... columns) {
        return absent().create(Json.object(), columns);
    }

    /** @param definition further keys of the table; {@code $self} in it stands for the table's name */
    TransferTable create(String definition, String... columns) {
        return create((ObjectNode) Json.read(definition.replace("$self", name)), columns);
    }

    private TransferTable create(ObjectNode definition, String... columns) {
        ArrayNode all = Json.array();
        all.addObject()
                .put("name", "id")
                .put("type", "int")
                .put("isPrimary", true)
                .put("isGenerated", true);
        for (String column : columns) {
            int colon = column.lastIndexOf(':');
            all.addObject().put("name", column.substring(0, colon)).put("type", column.substring(colon + 1));
        }
        definition.path("columns").forEach(all::add);
        client.post("/api/table_definition", definition.put("name", name).set("columns", all))
                .ok();
        return this;
    }

    TransferTable as(Client other) {
        return new TransferTable(other, name);
    }

    String path(String route) {
        return "/api/collections/" + name + "/" + route;
    }

    Response load(String file, Object... options) {
        return load(file.getBytes(UTF_8), options);
    }

    Response load(byte[] file, Object... options) {
        return client.withContentType("application/octet-stream").post(Client.path(path("import"), options), file);
    }

    Response export(Object... options) {
        return client.get(path("export"), options);
    }

    JsonNode add(Object record) {
        return client.post(path("records"), record).ok();
    }

    /** Every record, by key. */
    JsonNode records(String fields) {
        return client.get(path("records"), "fields", fields, "perPage", 10_000)
                .ok()
                .path("items");
    }

    /** One field of every record, as text. */
    List<String> values(String field) {
        return records(field)
                .valueStream()
                .map(record -> record.path(field).asText())
                .toList();
    }

    long count(String filter) {
        return client.get(path("records"), "filter", filter)
                .ok()
                .path("totalItems")
                .asLong();
    }

    /** Each column as {@code name:type}, without the timestamps. */
    List<String> columns() {
        return client.get("/api/table_definition/" + name)
                .ok()
                .at("/data/0/columns")
                .valueStream()
                .map(column ->
                        column.path("name").asText() + ":" + column.path("type").asText())
                .filter(column -> !column.startsWith("createdAt:") && !column.startsWith("updatedAt:"))
                .toList();
    }
}
