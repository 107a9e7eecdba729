package dev.plinth.core.value;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

final class InstantType implements ValueType {
    private static final Pattern ISO = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d)(?:[Tt ](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?([Zz]|[+-]\\d\\d(?::?\\d\\d)?)?)?");
    private static final int LAST_YEAR = 9999;

    @Override
    public Object parse(JsonNode input) {
        return read(input)
                .map(time -> time.withOffsetSameInstant(ZoneOffset.UTC))
                .filter(time -> time.getYear() >= 1 && time.getYear() <= LAST_YEAR)
                .map(time -> time.toInstant().truncatedTo(ChronoUnit.MICROS))
                .orElseThrow(() -> new Rejected("a time such as 2024-12-31T18:00:00Z"));
    }

    /** ISO 8601, with a space allowed for the T. No time means midnight, and no offset means UTC. */
    static Optional<OffsetDateTime> read(JsonNode input) {
        Matcher parts = ISO.matcher(input.isTextual() ? input.textValue().strip() : "");
        if (!parts.matches() || parts.group(1).startsWith("0000")) {
            return Optional.empty();
        }
        try {
            LocalTime time = parts.group(2) == null ? LocalTime.MIDNIGHT : LocalTime.parse(parts.group(2));
            ZoneOffset offset =
                    ZoneOffset.of(requireNonNullElse(parts.group(3), "Z").toUpperCase(Locale.ROOT));
            return Optional.of(OffsetDateTime.of(LocalDate.parse(parts.group(1)), time, offset));
        } catch (DateTimeException impossible) {
            return Optional.empty();
        }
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
