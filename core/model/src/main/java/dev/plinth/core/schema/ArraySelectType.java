package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.util.List;

/** {@code array-select}: any number of the column's choices. */
final class ArraySelectType implements TypeHandler {
    @Override
    public ValueKind kind() {
        return ValueKind.CHOICES;
    }

    @Override
    public boolean hasChoices() {
        return true;
    }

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

    @Override
    public String fieldType(Column column) {
        return "select";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Json.object().put("type", "array").set("items", EnumType.choiceSchema(column));
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.listOf("String");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of("(" + EnumType.union(choices) + ")[]");
    }
}
