package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.util.List;

/** {@code json} and {@code simple-json}: any JSON value. */
final class JsonType implements TypeHandler {
    @Override
    public ValueKind kind() {
        return ValueKind.JSON;
    }

    @Override
    public Object parse(JsonNode input) {
        if (input.isTextual()) {
            TextType.storable(input.textValue());
        } else if (input.isBigDecimal()) {
            Numbers.parse(input, "a number");
        }
        input.fieldNames().forEachRemaining(TextType::storable);
        input.forEach(this::parse);
        return input;
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeTree((JsonNode) value);
    }

    /** Text is read as a JSON document, which it may not be. */
    @Override
    public boolean holdsEveryValue(Column from, Column to) {
        return from.kind() != ValueKind.TEXT && from.kind() != ValueKind.VECTOR;
    }

    @Override
    public String fieldType(Column column) {
        return "json";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Json.object();
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.custom("JSON", "Any JSON value.");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of("unknown");
    }
}
