package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.OffsetDateTime;

final class DateType implements ValueType {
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
}
