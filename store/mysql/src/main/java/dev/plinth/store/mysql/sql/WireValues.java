package dev.plinth.store.mysql.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.PackedVectors;
import dev.plinth.store.StoreErrors;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.data.Numeric;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How values cross the driver. Times are UTC with no zone; decimals, UUIDs and JSON are text, which keeps every digit;
 * a vector is little-endian 32-bit floats.
 */
public final class WireValues {
    public static final String TEXT_PREFIX = "_utf8mb4 ";

    public static final int DECIMAL_DIGITS = 65;
    public static final int FRACTION_DIGITS = 30;

    private WireValues() {}

    public static @Nullable Object encode(@Nullable Object value) {
        return switch (value) {
            case BigDecimal decimal -> decimal.stripTrailingZeros().toPlainString();
            case Instant instant -> LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
            case UUID uuid -> uuid.toString();
            case JsonNode json -> json.toString();
            case float[] vector -> Buffer.buffer(PackedVectors.pack(vector));
            case null, default -> value;
        };
    }

    /** A value to store. The server would round away a decimal's surplus digits, so they are refused here. */
    public static @Nullable Object encode(Column column, @Nullable Object value) {
        if (value instanceof BigDecimal decimal && column.options().precision() == null && !fitsAnyScale(decimal)) {
            throw ErrorCode.INVALID_VALUE
                    .because("\"" + column.name() + "\" must be a number with at most "
                            + (DECIMAL_DIGITS - FRACTION_DIGITS) + " digits before the point and " + FRACTION_DIGITS
                            + " after it on this database.")
                    .with("field", column.name());
        }
        return encode(value);
    }

    /** Whether a decimal column that names no precision holds the number. */
    public static boolean fitsAnyScale(BigDecimal decimal) {
        BigDecimal bare = decimal.stripTrailingZeros();
        return bare.scale() <= FRACTION_DIGITS && bare.precision() - bare.scale() <= DECIMAL_DIGITS - FRACTION_DIGITS;
    }

    /** A value as SQL. Text is written in hexadecimal, so that it needs no escapes and means the same in every mode. */
    public static String literal(Object value) {
        return switch (value) {
            case BigDecimal decimal -> decimal.stripTrailingZeros().toPlainString();
            case Double number ->
                BigDecimal.valueOf(number).unscaledValue() + "e"
                        + -BigDecimal.valueOf(number).scale();
            case Long _, Boolean _ -> value.toString();
            case UUID _, LocalDate _ -> "'" + value + "'";
            case Instant instant -> "'" + instant.toString().replace('T', ' ').replace("Z", "'");
            case float[] _ ->
                "X'" + HexFormat.of().formatHex(((Buffer) requireNonNull(encode(value))).getBytes()) + "'";
            default ->
                TEXT_PREFIX + "X'" + HexFormat.of().formatHex(value.toString().getBytes(UTF_8)) + "'";
        };
    }

    /** Nothing is cast in SQL, so it is here that a column is found to have changed its type. */
    public static @Nullable Object decode(ValueKind kind, boolean fixedScale, Object given) {
        try {
            return switch (kind) {
                case INTEGER ->
                    given instanceof Long ? given : (Object) exact(given).longValueExact();
                case FLOAT -> ((Number) given).doubleValue();
                case DECIMAL -> fixedScale ? exact(given) : withoutPadding(exact(given));
                case BOOLEAN -> ((Number) given).longValue() != 0;
                case TEXT -> (String) given;
                case UUID -> UUID.fromString((String) given);
                case DATE -> (LocalDate) given;
                case INSTANT -> ((LocalDateTime) given).toInstant(ZoneOffset.UTC);
                case CHOICES, JSON -> given.equals("null") ? null : Json.read((String) given);
                case VECTOR -> PackedVectors.unpack(((Buffer) given).getBytes());
            };
        } catch (RuntimeException ofAnotherType) {
            throw StoreErrors.schemaChanged();
        }
    }

    private static BigDecimal exact(Object number) {
        return switch (number) {
            case Numeric numeric -> numeric.bigDecimalValue();
            case Integer small -> BigDecimal.valueOf(small);
            default -> new BigDecimal(((Number) number).toString());
        };
    }

    private static BigDecimal withoutPadding(BigDecimal padded) {
        BigDecimal bare = padded.stripTrailingZeros();
        return bare.scale() < 0 ? bare.setScale(0, RoundingMode.UNNECESSARY) : bare;
    }
}
