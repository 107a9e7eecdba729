package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;

final class JsonType implements ValueType {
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
}
