package dev.plinth.core.schema;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** {@code datetime} and {@code timestamp}: an instant in UTC, to the microsecond. */
final class InstantType implements TypeHandler {
    private static final int LAST_YEAR = 9999;
    private static final String LAYOUT = "0000-00-00T00:00:00.000000Z";

    @Override
    public ValueKind kind() {
        return ValueKind.INSTANT;
    }

    @Override
    public Object parse(JsonNode input) {
        return IsoTime.read(input)
                .map(time -> time.withOffsetSameInstant(ZoneOffset.UTC))
                .filter(time -> time.getYear() >= 1 && time.getYear() <= LAST_YEAR)
                .map(time -> time.toInstant().truncatedTo(ChronoUnit.MICROS))
                .orElseThrow(() -> new Rejected("a time such as 2024-12-31T18:00:00Z"));
    }

    /** Always with milliseconds, as JavaScript writes times, and with microseconds when there are any. */
    @Override
    public void write(Object value, JsonGenerator out) throws IOException {
        Instant instant = (Instant) value;
        LocalDateTime time = LocalDateTime.ofEpochSecond(instant.getEpochSecond(), 0, ZoneOffset.UTC);
        if (time.getYear() < 1 || time.getYear() > LAST_YEAR) {
            // Only an adopted table holds such a time.
            out.writeString(instant.toString());
            return;
        }
        char[] text = LAYOUT.toCharArray();
        int micros = instant.getNano() / 1_000;
        fill(text, 4, time.getYear());
        fill(text, 7, time.getMonthValue());
        fill(text, 10, time.getDayOfMonth());
        fill(text, 13, time.getHour());
        fill(text, 16, time.getMinute());
        fill(text, 19, time.getSecond());
        fill(text, 26, micros);
        int end = micros % 1_000 == 0 ? 23 : 26;
        text[end] = 'Z';
        out.writeString(text, 0, end + 1);
    }

    @Override
    public boolean holdsEveryValue(Column from, Column to) {
        return from.kind() == ValueKind.INSTANT || from.kind() == ValueKind.DATE;
    }

    @Override
    public String fieldType(Column column) {
        return "date";
    }

    @Override
    public ObjectNode jsonSchema(Column column) {
        return Json.object().put("type", "string").put("format", "date-time");
    }

    @Override
    public GraphQlType graphQlType() {
        return GraphQlType.custom("DateTime", "An instant in ISO 8601. One without an offset is in UTC.");
    }

    @Override
    public TypeScriptType typeScriptType(List<String> choices) {
        return new TypeScriptType("string", "string | Date");
    }

    /** Writes the digits that end before a place. By hand, since a list writes two times for each row. */
    private static void fill(char[] text, int end, int number) {
        for (int place = end - 1, rest = number; rest > 0; place--, rest /= 10) {
            text[place] = (char) ('0' + rest % 10);
        }
    }
}
