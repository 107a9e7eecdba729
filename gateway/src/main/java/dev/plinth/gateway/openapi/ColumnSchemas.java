package dev.plinth.gateway.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;

/** A column as JSON Schema. */
final class ColumnSchemas {
    private ColumnSchemas() {}

    static ObjectNode of(Column column) {
        ObjectNode schema = column.handler().jsonSchema(column);
        Json.putIfGiven(schema, "description", column.description());
        if (column.nullable() && !column.primary() && schema.has("type")) {
            schema.set("type", Json.array().add(schema.get("type")).add("null"));
            if (schema.get("enum") instanceof ArrayNode choices) {
                choices.addNull();
            }
        }
        return schema;
    }

    static ObjectNode type(String name) {
        return Json.object().put("type", name);
    }

    static ObjectNode arrayOf(JsonNode items) {
        return type("array").set("items", items);
    }
}
