package dev.plinth.store.postgres.sql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.PackedVectors;
import io.vertx.core.buffer.Buffer;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.UUID;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How each kind of value crosses the driver. Every parameter and output is cast to these types, so a prepared
 * statement keeps its signature whatever happens to the columns, and an adopted column may be any near relative.
 * Decimals and JSON cross as text, which keeps every digit.
 */
public enum WireType {
    INTEGER("int8", "", Long[]::new),
    FLOAT("float8", "", Double[]::new),
    DECIMAL("text", "::numeric", String[]::new),
    BOOLEAN("bool", "", Boolean[]::new),
    TEXT("text", "", String[]::new),
    UUID("uuid", "", java.util.UUID[]::new),
    DATE("date", "", LocalDate[]::new),
    INSTANT("timestamptz", "", OffsetDateTime[]::new),
    JSON("text", "::jsonb", String[]::new),
    /** Little-endian 32-bit floats. */
    VECTOR("bytea", "", Buffer[]::new);

    private final String name;
    private final String conversion;

    @SuppressWarnings("ImmutableEnumChecker") // An array constructor has no state.
    private final IntFunction<Object[]> newArray;

    WireType(String name, String conversion, IntFunction<Object[]> newArray) {
        this.name = name;
        this.conversion = conversion;
        this.newArray = newArray;
    }

    public static WireType of(ValueKind kind) {
        return switch (kind) {
            case INTEGER -> INTEGER;
            case FLOAT -> FLOAT;
            case DECIMAL -> DECIMAL;
            case BOOLEAN -> BOOLEAN;
            case TEXT -> TEXT;
            case UUID -> UUID;
            case DATE -> DATE;
            case INSTANT -> INSTANT;
            case CHOICES, JSON -> JSON;
            case VECTOR -> VECTOR;
        };
    }

    public static WireType of(Column column) {
        return of(column.storedKind());
    }

    /** The type on the wire. */
    public String sqlName() {
        return name;
    }

    /** The cast from the type on the wire to the type that is stored; empty when they are the same. */
    public String conversion() {
        return conversion;
    }

    public @Nullable Object encode(@Nullable Object value) {
        return switch (value) {
            case BigDecimal decimal -> decimal.toPlainString();
            case Instant instant -> instant.atOffset(ZoneOffset.UTC);
            case JsonNode json -> json.toString();
            case float[] vector -> Buffer.buffer(PackedVectors.pack(vector));
            case null, default -> value;
        };
    }

    /** The driver picks an array's encoding by its Java type. */
    public Object[] encodeAll(int count, IntFunction<@Nullable Object> values) {
        Object[] array = newArray.apply(count);
        Arrays.setAll(array, index -> encode(values.apply(index)));
        return array;
    }

    /** NaN and infinity, which only an adopted table can hold, read as null: the API has no form for them. */
    @Nullable
    Object decode(Object value) {
        return switch (this) {
            case DECIMAL ->
                Character.isDigit(((String) value).charAt(((String) value).length() - 1))
                        ? new BigDecimal((String) value)
                        : null;
            case INSTANT ->
                value.equals(OffsetDateTime.MAX) || value.equals(OffsetDateTime.MIN)
                        ? null
                        : ((OffsetDateTime) value).toInstant();
            case JSON -> value.equals("null") ? null : Json.read((String) value);
            case VECTOR -> PackedVectors.unpack(((Buffer) value).getBytes());
            case INTEGER, FLOAT, BOOLEAN, TEXT, UUID, DATE -> value;
        };
    }
}
