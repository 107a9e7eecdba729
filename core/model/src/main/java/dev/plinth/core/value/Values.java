package dev.plinth.core.value;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns JSON into a column's values and back. Every door goes through here, so all agree on what a value is. */
public final class Values {
    private static final Map<ValueKind, ValueType> TYPES = new EnumMap<>(ValueKind.class);

    static {
        for (ValueKind kind : ValueKind.values()) {
            TYPES.put(
                    kind,
                    switch (kind) {
                        case INTEGER -> new IntegerType();
                        case FLOAT -> new FloatType();
                        case DECIMAL -> new DecimalType();
                        case BOOLEAN -> new BooleanType();
                        case TEXT -> new TextType();
                        case UUID -> new UuidType();
                        case DATE -> new DateType();
                        case INSTANT -> new InstantType();
                        case CHOICES -> new ChoicesType();
                        case JSON -> new JsonType();
                        case VECTOR -> new VectorType();
                    });
        }
    }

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
            Object value = type(column.kind()).parse(input);
            type(column.kind()).check(value, column);
            return value;
        } catch (ValueType.Rejected rejected) {
            throw refusal(field, rejected, column.encrypted() ? "" : ", but is " + Json.excerpt(input));
        }
    }

    /** A value to compare with: constraints do not apply, and a number or boolean may stand for its text. */
    public static Object toCompare(ValueKind kind, String field, JsonNode input) {
        try {
            return type(kind)
                    .parse(
                            kind == ValueKind.TEXT && input.isValueNode() && !input.isNull()
                                    ? TextNode.valueOf(input.asText())
                                    : input);
        } catch (ValueType.Rejected rejected) {
            throw refusal(field, rejected, ", but is given " + Json.excerpt(input));
        }
    }

    /** As {@link #toCompare}, but empty where that refuses. */
    public static Optional<Object> tryToCompare(ValueKind kind, JsonNode input) {
        try {
            return Optional.of(toCompare(kind, "", input));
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
        } else if (bigNumbersAsText && (column.type() == ColumnType.BIGINT || column.type() == ColumnType.DECIMAL)) {
            out.writeString(value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString());
        } else {
            type(column.kind()).write(value, out);
        }
    }

    public static JsonNode toJson(Column column, @Nullable Object value) {
        return Json.read(Json.render(out -> write(column, value, false, out)), JsonNode.class);
    }

    public static int compare(ValueKind kind, Object left, Object right) {
        return type(kind).compare(left, right);
    }

    private static ValueType type(ValueKind kind) {
        return requireNonNull(TYPES.get(kind));
    }

    private static PlinthException refusal(String field, ValueType.Rejected rejected, String given) {
        return ErrorCode.INVALID_VALUE
                .because("\"" + field + "\" must be " + rejected.getMessage() + given + ".")
                .with("field", field);
    }
}
