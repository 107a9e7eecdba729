package dev.plinth.core.schema;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.util.List;

/** {@code enum}: one of the column's choices. */
final class EnumType extends DerivedType {
    EnumType() {
        super(TextType.TEXT);
    }

    @Override
    public boolean hasChoices() {
        return true;
    }

    @Override
    public void check(Object value, Column column) {
        List<String> choices = column.options().choices();
        if (choices != null && !choices.contains((String) value)) {
            throw new Rejected("one of " + String.join(", ", choices));
        }
    }

    @Override
    public String fieldType(Column column) {
        return "select";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return choiceSchema(column);
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of(union(choices));
    }

    static ObjectNode choiceSchema(Column column) {
        ObjectNode schema = Json.object().put("type", "string");
        Json.putIfGiven(schema, "enum", column.options().choices());
        return schema;
    }

    static String union(List<String> choices) {
        return choices.isEmpty()
                ? "string"
                : choices.stream().map(choice -> Json.tree(choice).toString()).collect(joining(" | "));
    }
}
