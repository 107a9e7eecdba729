package dev.plinth.core.value;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.TypeHandler.Rejected;
import dev.plinth.core.schema.ValueKind;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns JSON into a column's values and back. Every API goes through here, so all agree on what a value is. */
public final class Values {

    private Values() {}

    /** A value to store: of the column's type and within all its constraints. A refusal names {@code field}. */
    public static @Nullable Object toStore(Column column, String field, JsonNode input) {
        if (input.isNull()) {
            if (!column.nullable()) {
                throw ErrorCode.INVALID_VALUE
                        .because("\"" + field + "\" is required and cannot be null.")
                        .with("field", field);
            }
            return null;
        }
        try {
            Object value = column.handler().parse(input);
            column.handler().check(value, column);
            return value;
        } catch (Rejected rejected) {
            throw refusal(field, rejected, column.encrypted() ? "" : ", but is " + Json.excerpt(input));
        }
    }

    /** A value to compare a column with: constraints do not apply, and a number or boolean may stand for its text. */
    public static Object toCompare(Column column, String field, JsonNode input) {
        return toCompare(column.type(), field, input);
    }

    /** The same where there is no column. */
    public static Object toCompare(ValueKind kind, String field, JsonNode input) {
        return toCompare(ColumnType.widestOf(kind), field, input);
    }

    private static Object toCompare(ColumnType type, String field, JsonNode input) {
        boolean asText = type.kind() == ValueKind.TEXT && input.isValueNode() && !input.isNull();
        try {
            return type.handler().parse(asText ? TextNode.valueOf(input.asText()) : input);
        } catch (Rejected rejected) {
            throw refusal(field, rejected, ", but is given " + Json.excerpt(input));
        }
    }

    /** As {@link #toCompare}, but empty where that refuses. */
    public static Optional<Object> tryToCompare(Column column, JsonNode input) {
        return tryToCompare(column.type(), input);
    }

    public static Optional<Object> tryToCompare(ValueKind kind, JsonNode input) {
        return tryToCompare(ColumnType.widestOf(kind), input);
    }

    private static Optional<Object> tryToCompare(ColumnType type, JsonNode input) {
        try {
            return Optional.of(toCompare(type, "", input));
        } catch (PlinthException ofAnotherType) {
            return Optional.empty();
        }
    }

    /** The column's default as a value, or null when it has none. */
    public static @Nullable Object defaultOf(Column column, Instant now) {
        JsonNode given = column.defaultValue();
        if (given == null) {
            return null;
        }
        boolean timed = column.kind() == ValueKind.INSTANT || column.kind() == ValueKind.DATE;
        return toStore(
                column,
                column.name(),
                timed && "now".equals(given.textValue()) ? TextNode.valueOf(now.toString()) : given);
    }

    /** @param bigNumbersAsText whether {@code bigint} and {@code decimal} go out as strings */
    public static void write(Column column, @Nullable Object value, boolean bigNumbersAsText, JsonGenerator out)
            throws IOException {
        if (value == null) {
            out.writeNull();
        } else if (bigNumbersAsText && column.handler().isBigNumber()) {
            out.writeString(value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString());
        } else {
            column.handler().write(value, out);
        }
    }

    public static JsonNode toJson(Column column, @Nullable Object value) {
        return Json.read(Json.render(out -> write(column, value, false, out)), JsonNode.class);
    }

    public static int compare(ValueKind kind, Object left, Object right) {
        return ColumnType.widestOf(kind).handler().compare(left, right);
    }

    private static PlinthException refusal(String field, Rejected rejected, String given) {
        return ErrorCode.INVALID_VALUE
                .because("\"" + field + "\" must be " + rejected.getMessage() + given + ".")
                .with("field", field);
    }
}
