package dev.plinth.store.mongo.document;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.value.PackedVectors;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.UUID;
import org.bson.types.Binary;
import org.jspecify.annotations.Nullable;

/**
 * How MongoDB holds every column type, by its kind of value. Dates and times are ISO 8601 text of a fixed width, which
 * sorts as they do, because BSON's own dates stop at milliseconds.
 */
public final class MongoTypes {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private MongoTypes() {}

    /** Whether the column's type in MongoDB has room for the value. */
    public static boolean fits(Object value) {
        return !(value instanceof BigDecimal number) || Decimals.exactly(number).isPresent();
    }

    /** BSON holds every integer in 64 bits, so a counter must stop at the limit of the column's type by itself. */
    public static long highestInteger(Column column) {
        return column.handler().isInt32() ? Integer.MAX_VALUE : Long.MAX_VALUE;
    }

    public static Object encode(Column column, Object value) {
        return switch (value) {
            case BigDecimal number -> Decimals.exactly(scaled(column, number)).orElseThrow(() -> tooManyDigits(column));
            case Instant instant -> TIME.format(instant);
            case LocalDate date -> date.toString();
            case JsonNode json -> requireNonNull(JsonValues.encode(json));
            case float[] vector -> new Binary(PackedVectors.pack(vector));
            default -> value;
        };
    }

    public static @Nullable Object decode(Column column, @Nullable Object stored) {
        if (stored == null) {
            return null;
        }
        return switch (column.storedKind()) {
            case INTEGER -> ((Number) stored).longValue();
            case FLOAT -> ((Number) stored).doubleValue();
            case DECIMAL -> scaled(column, Decimals.read((Number) stored));
            case BOOLEAN, TEXT, UUID -> stored;
            case DATE -> LocalDate.parse((String) stored);
            case INSTANT -> Instant.parse((String) stored);
            case CHOICES, JSON -> JsonValues.decode(stored);
            case VECTOR -> PackedVectors.unpack(((Binary) stored).getData());
        };
    }

    /** A column with a precision shows all its decimal places, as in SQL. */
    private static BigDecimal scaled(Column column, BigDecimal number) {
        int scale = requireNonNullElse(column.options().scale(), 0);
        return column.options().precision() != null
                        && number.stripTrailingZeros().scale() <= scale
                ? number.setScale(scale, RoundingMode.UNNECESSARY)
                : number;
    }

    private static PlinthException tooManyDigits(Column column) {
        return ErrorCode.INVALID_VALUE
                .because("\"" + column.name() + "\" must be a number of at most " + Decimals.DIGITS
                        + " significant digits, which is all that MongoDB holds.")
                .with("field", column.name());
    }
}
