package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.util.List;

/** {@code boolean}. */
final class BooleanType implements TypeHandler {
    @Override
    public ValueKind kind() {
        return ValueKind.BOOLEAN;
    }

    @Override
    public Object parse(JsonNode input) {
        if (input.isBoolean()) {
            return input.booleanValue();
        }
        return switch (input.asText()) {
            case "true", "1" -> true;
            case "false", "0" -> false;
            default -> throw new Rejected("true or false");
        };
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeBoolean((Boolean) value);
    }

    @Override
    public String fieldType(Column column) {
        return "bool";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Json.object().put("type", "boolean");
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.standard("Boolean");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of("boolean");
    }
}
