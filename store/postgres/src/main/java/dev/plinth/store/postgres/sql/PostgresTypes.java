package dev.plinth.store.postgres.sql;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.PackedVectors;
import dev.plinth.core.value.Values;
import dev.plinth.store.schema.Conversion;
import dev.plinth.store.view.SqlView;
import io.vertx.core.buffer.Buffer;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How PostgreSQL holds every column type: its SQL type, its default, its conversions, its form in the driver, and which of
 * PostgreSQL's own types are served as it. All go by the {@link ValueKind}, and ask the type only for its size.
 */
public final class PostgresTypes {
    private PostgresTypes() {}

    public static String type(Column column) {
        ColumnOptions options = column.options();
        return switch (column.storedKind()) {
            case INTEGER -> column.handler().isInt32() ? "integer" : "bigint";
            case FLOAT -> "double precision";
            case DECIMAL ->
                options.precision() == null
                        ? "numeric"
                        : "numeric(" + options.precision() + ", " + requireNonNullElse(options.scale(), 0) + ")";
            case BOOLEAN -> "boolean";
            case TEXT -> text(column) + " COLLATE \"C\"";
            case UUID -> "uuid";
            case DATE -> "date";
            case INSTANT -> "timestamptz";
            case CHOICES, JSON -> "jsonb";
            case VECTOR -> "bytea";
        };
    }

    private static String text(Column column) {
        OptionalInt length =
                column.encrypted() ? OptionalInt.empty() : column.handler().storedLength(column);
        return length.isPresent() ? "varchar(" + length.getAsInt() + ")" : "text";
    }

    /** For rows that are there when the column is added, and for those written by SQL; the engine gives its own. */
    public static Optional<String> defaultOf(Column column) {
        if (column.encrypted() || column.countedByStore()) {
            return Optional.empty();
        }
        if (column.origin() == Column.Origin.GENERATED) {
            return Optional.of(
                    column.kind() == ValueKind.UUID ? "gen_random_uuid()" : "left(md5(gen_random_uuid()::text), 15)");
        }
        JsonNode given = column.defaultValue();
        boolean now = column.keptByClock() || (given != null && "now".equals(given.textValue()));
        if (now && column.kind() == ValueKind.INSTANT) {
            return Optional.of("now()");
        }
        if (now && column.kind() == ValueKind.DATE) {
            return Optional.of("(now() AT TIME ZONE 'UTC')::date");
        }
        return Optional.ofNullable(WireType.of(column).encode(Values.defaultOf(column, Instant.EPOCH)))
                .map(value -> literal(
                        value instanceof Buffer bytes
                                ? "\\x" + HexFormat.of().formatHex(bytes.getBytes())
                                : value.toString()))
                .map(literal -> column.kind() == ValueKind.INSTANT ? literal + "::timestamptz" : literal);
    }

    /** A value as the text that {@link Conversion} describes. */
    public static String asText(Conversion conversion) {
        String column = quote(conversion.to().name());
        return switch (conversion.from().storedKind()) {
            case BOOLEAN -> column + (conversion.to().kind().isNumeric() ? "::int::text" : "::text");
            case DATE -> "to_char(" + column + ", 'YYYY-MM-DD')";
            case INSTANT ->
                "regexp_replace(to_char(" + column
                        + " AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SS.US\"Z\"'), '000Z$', 'Z')";
            case CHOICES, JSON ->
                conversion.to().kind() == ValueKind.CHOICES ? column + "::text" : "(" + column + " #>> '{}')";
            case VECTOR -> "(octet_length(" + column + ") / 4)::text";
            case INTEGER, FLOAT, DECIMAL, TEXT, UUID -> column + "::text";
        };
    }

    /** What follows the type in {@code ALTER COLUMN}. With none, widening a text column does not rewrite the table. */
    public static String using(Conversion conversion) {
        ValueKind from = conversion.from().storedKind();
        if (from == conversion.to().storedKind()) {
            return "";
        }
        String text = asText(conversion);
        String column = quote(conversion.to().name());
        return " USING "
                + (conversion.isImpossible()
                        ? "NULL"
                        : switch (conversion.to().kind()) {
                            case INTEGER, DECIMAL -> text + "::numeric";
                            case FLOAT, BOOLEAN, UUID, DATE, INSTANT -> text + "::" + type(conversion.to());
                            case CHOICES ->
                                conversion.wrapsInList()
                                        ? "CASE WHEN " + column + " IS NOT NULL THEN jsonb_build_array(" + text
                                                + ") END"
                                        : text + "::jsonb";
                            case JSON ->
                                from == ValueKind.TEXT
                                        ? "nullif(" + text + "::jsonb, 'null')"
                                        : "to_jsonb(" + (from == ValueKind.INSTANT ? text : column) + ")";
                            case TEXT, VECTOR -> text;
                        });
    }

    /** Means the same whatever {@code standard_conforming_strings} is. */
    public static String literal(String text) {
        return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
    }

    /**
     * What a type of PostgreSQL is served as, in an adopted table or a view's result. Null when Plinth has none for it.
     *
     * @param name as {@code pg_type} has it
     */
    public static @Nullable ColumnType servedAs(String name) {
        return switch (name) {
            case "int2", "int4" -> ColumnType.INT;
            case "int8" -> ColumnType.BIGINT;
            case "float4", "float8" -> ColumnType.FLOAT;
            case "numeric" -> ColumnType.DECIMAL;
            case "bool" -> ColumnType.BOOLEAN;
            case "text", "varchar", "bpchar" -> ColumnType.TEXT;
            case "uuid" -> ColumnType.UUID;
            case "date" -> ColumnType.DATE;
            case "timestamp", "timestamptz" -> ColumnType.DATETIME;
            case "json", "jsonb" -> ColumnType.JSON;
            default -> null;
        };
    }

    /** A numeric's modifier holds its precision in the high half and its scale in the low. */
    public static ColumnOptions optionsOf(@Nullable ColumnType type, int modifier) {
        if (type == ColumnType.VARCHAR) {
            return new ColumnOptions(null, modifier, null, null, null, null, null, null, null, null);
        }
        int precision = modifier >> 16;
        int scale = modifier & 0xFFFF;
        return type == ColumnType.DECIMAL && modifier > 0 && scale <= precision
                ? new ColumnOptions(null, null, precision, scale, null, null, null, null, null, null)
                : ColumnOptions.NONE;
    }

    /** What a column is cast to for the SQL of a view. */
    static String typeInView(SqlView.Field field) {
        WireType wire = field.asText() ? WireType.TEXT : WireType.of(field.column());
        if (field.column().handler().isInt32() && wire == WireType.INTEGER) {
            return "int4";
        }
        return wire.conversion().isEmpty() ? wire.sqlName() : wire.conversion().substring("::".length());
    }

    /** Casts an expression of a view to the type of the column that it fills. */
    static String outOfView(Column column, String inside) {
        return switch (column.kind()) {
            case JSON -> "to_jsonb(" + inside + ")";
            case TEXT, UUID -> inside + "::" + WireType.of(column).sqlName();
            default -> inside;
        };
    }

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
}
