package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;

final class BooleanType implements ValueType {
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
}
