package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;

final class InstantType implements ValueType {
    private static final int LAST_YEAR = 9999;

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
        int micros = instant.getNano() / 1_000;
        StringBuilder text = new StringBuilder(27).append(time.toLocalDate());
        padded(text.append('T'), time.getHour(), 10);
        padded(text.append(':'), time.getMinute(), 10);
        padded(text.append(':'), time.getSecond(), 10);
        padded(text.append('.'), micros / 1_000, 100);
        if (micros % 1_000 != 0) {
            padded(text, micros % 1_000, 100);
        }
        out.writeString(text.append('Z').toString());
    }

    /** By hand, because a list writes two times for each row and {@code DateTimeFormatter} is slow. */
    private static void padded(StringBuilder text, int number, int highestPlace) {
        for (int place = highestPlace; place > 0; place /= 10) {
            text.append((char) ('0' + number / place % 10));
        }
    }
}
