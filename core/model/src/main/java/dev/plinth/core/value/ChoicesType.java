package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import java.io.IOException;
import java.util.List;

final class ChoicesType implements ValueType {
    @Override
    public Object parse(JsonNode input) {
        if (!input.isArray() || !input.valueStream().allMatch(JsonNode::isTextual)) {
            throw new Rejected("an array of choices");
        }
        input.forEach(choice -> TextType.storable(choice.textValue()));
        return input;
    }

    @Override
    public void check(Object value, Column column) {
        List<String> choices = column.options().choices();
        if (choices != null
                && !((JsonNode) value).valueStream().map(JsonNode::textValue).allMatch(choices::contains)) {
            throw new Rejected("an array of " + String.join(", ", choices));
        }
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeTree((JsonNode) value);
    }
}
