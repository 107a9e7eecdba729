package dev.plinth.core.schema;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Optional;

/**
 * Reads ISO 8601, with a space allowed for the T. No time means midnight, and no offset means UTC. It is written by
 * hand because an import reads millions, and a regular expression with {@code java.time}'s parsers was its largest cost.
 */
final class IsoTime {
    private static final int NANO_DIGITS = 9;

    private final String text;
    private int position;

    private IsoTime(String text) {
        this.text = text;
    }

    static Optional<OffsetDateTime> read(JsonNode input) {
        try {
            return input.isTextual() ? Optional.of(new IsoTime(input.textValue().strip()).whole()) : Optional.empty();
        } catch (DateTimeException malformed) {
            return Optional.empty();
        }
    }

    private OffsetDateTime whole() {
        LocalDate date = LocalDate.of(digits(4), after('-'), after('-'));
        boolean timed = skip('T') || skip('t') || skip(' ');
        if (date.getYear() == 0 || (!timed && position < text.length())) {
            throw new DateTimeException("Not a date");
        }
        LocalTime time = timed ? time() : LocalTime.MIDNIGHT;
        skip(' ');
        boolean inUtc = position == text.length() || (position == text.length() - 1 && (skip('Z') || skip('z')));
        return OffsetDateTime.of(date, time, inUtc ? ZoneOffset.UTC : ZoneOffset.of(text.substring(position)));
    }

    private LocalTime time() {
        int hour = digits(2);
        int minute = after(':');
        return skip(':')
                ? LocalTime.of(hour, minute, digits(2), skip('.') ? nanoseconds() : 0)
                : LocalTime.of(hour, minute);
    }

    private int nanoseconds() {
        int nanos = digits(1);
        for (int place = 1; place < NANO_DIGITS; place++) {
            nanos = nanos * 10 + (atDigit() ? digits(1) : 0);
        }
        return nanos;
    }

    /** Two digits after a separator. */
    private int after(char separator) {
        if (!skip(separator)) {
            throw new DateTimeException("No separator");
        }
        return digits(2);
    }

    private int digits(int count) {
        int number = 0;
        for (int read = 0; read < count; read++) {
            if (!atDigit()) {
                throw new DateTimeException("No digit");
            }
            number = number * 10 + (text.charAt(position++) - '0');
        }
        return number;
    }

    private boolean atDigit() {
        return position < text.length() && text.charAt(position) >= '0' && text.charAt(position) <= '9';
    }

    private boolean skip(char wanted) {
        boolean there = position < text.length() && text.charAt(position) == wanted;
        position += there ? 1 : 0;
        return there;
    }
}
