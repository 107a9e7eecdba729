package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.time.OffsetDateTime;
import java.util.List;

/** {@code date}: a day, with no time zone. */
final class DateType implements TypeHandler {
    @Override
    public ValueKind kind() {
        return ValueKind.DATE;
    }

    /** A time may follow, as when a client sends midnight; the day is taken as written and never shifted. */
    @Override
    public Object parse(JsonNode input) {
        return IsoTime.read(input)
                .map(OffsetDateTime::toLocalDate)
                .orElseThrow(() -> new Rejected("a date such as 2024-12-31"));
    }

    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        out.writeString(value.toString());
    }

    @Override
    public String fieldType(Column column) {
        return "date";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Json.object().put("type", "string").put("format", "date");
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.custom("Date", "A day, as 2024-12-31.");
    }

    /** It takes no {@code Date}, whose day would depend on the time zone. */
    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return TypeScriptType.of("string");
    }
}
