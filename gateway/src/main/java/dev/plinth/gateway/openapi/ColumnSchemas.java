package dev.plinth.gateway.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A column as JSON Schema. */
final class ColumnSchemas {
    private ColumnSchemas() {}

    static ObjectNode of(Column column) {
        ObjectNode schema = typeOf(column);
        ColumnOptions options = column.options();
        boolean numeric = column.kind().isNumeric();
        if (numeric || column.kind() == ValueKind.TEXT) {
            putIfGiven(schema, numeric ? "minimum" : "minLength", options.min());
            putIfGiven(schema, numeric ? "maximum" : "maxLength", options.max());
        }
        putIfGiven(schema, "description", column.description());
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

    private static ObjectNode typeOf(Column column) {
        return switch (column.kind()) {
            case INTEGER -> type("integer").put("format", column.type() == ColumnType.INT ? "int32" : "int64");
            case FLOAT -> type("number").put("format", "double");
            case DECIMAL -> type("number").put("format", "decimal");
            case BOOLEAN -> type("boolean");
            case TEXT -> column.type() == ColumnType.ENUM ? choice(column) : text(column);
            case UUID -> type("string").put("format", "uuid");
            case DATE -> type("string").put("format", "date");
            case INSTANT -> type("string").put("format", "date-time");
            case CHOICES -> arrayOf(choice(column));
            case JSON -> Json.object();
            case VECTOR -> {
                ObjectNode vector = arrayOf(type("number"));
                putIfGiven(vector, "minItems", column.options().dimensions());
                putIfGiven(vector, "maxItems", column.options().dimensions());
                yield vector;
            }
        };
    }

    private static ObjectNode choice(Column column) {
        ObjectNode schema = type("string");
        putIfGiven(schema, "enum", column.options().choices());
        return schema;
    }

    private static ObjectNode text(Column column) {
        ColumnOptions options = column.options();
        ObjectNode schema = type("string");
        putIfGiven(schema, "maxLength", options.length());
        putIfGiven(schema, "pattern", options.pattern());
        putIfGiven(schema, "format", "url".equals(options.format()) ? "uri" : options.format());
        return schema;
    }

    private static void putIfGiven(ObjectNode schema, String keyword, @Nullable Object value) {
        if (value != null) {
            schema.set(keyword, Json.tree(value));
        }
    }
}
