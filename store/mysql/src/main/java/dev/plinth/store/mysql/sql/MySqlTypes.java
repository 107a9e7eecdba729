package dev.plinth.store.mysql.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.PackedVectors;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.connection.Flavor;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.view.SqlView;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.data.Numeric;
import io.vertx.sqlclient.desc.ColumnDescriptor;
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
 * How MySQL holds every column type: its SQL type, its form in the driver, and which of MySQL's own types are served as
 * it. All go by the {@link ValueKind}, and ask the type only for its size.
 *
 * <p>In the driver, times are UTC with no zone; decimals, UUIDs and JSON are text, which keeps every digit; a
 * vector is little-endian 32-bit floats.
 */
public final class MySqlTypes {
    public static final String TEXT_PREFIX = "_utf8mb4 ";

    public static final int DECIMAL_DIGITS = 65;
    public static final int FRACTION_DIGITS = 30;

    private MySqlTypes() {}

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

    /**
     * What a column of an adopted table is served as. Null when Plinth has no type for it.
     *
     * @param declared the whole type, such as {@code int unsigned}
     * @param checkedAsJson whether a constraint makes its text JSON, which is how MariaDB keeps JSON
     */
    public static @Nullable ColumnType servedAs(String name, String declared, boolean checkedAsJson) {
        return switch (name) {
            case "tinyint" -> declared.equals("tinyint(1)") ? ColumnType.BOOLEAN : ColumnType.INT;
            case "smallint", "mediumint" -> ColumnType.INT;
            case "int" -> declared.contains("unsigned") ? ColumnType.BIGINT : ColumnType.INT;
            case "bigint" -> ColumnType.BIGINT;
            case "float", "double" -> ColumnType.FLOAT;
            case "decimal" -> ColumnType.DECIMAL;
            case "char", "varchar", "enum" -> ColumnType.VARCHAR;
            case "tinytext", "text", "mediumtext", "longtext" -> checkedAsJson ? ColumnType.JSON : ColumnType.TEXT;
            case "uuid" -> ColumnType.UUID;
            case "date" -> ColumnType.DATE;
            case "datetime", "timestamp" -> ColumnType.DATETIME;
            case "json" -> ColumnType.JSON;
            default -> null;
        };
    }

    /** What a column is cast to for the SQL of a view. */
    static String typeInView(SqlView.Field field) {
        return switch (field.column().storedKind()) {
            case INTEGER, BOOLEAN -> "SIGNED";
            case FLOAT -> "DOUBLE";
            case DECIMAL -> "DECIMAL(65, 30)";
            case DATE -> "DATE";
            case INSTANT -> "DATETIME(6)";
            case TEXT, UUID, CHOICES, JSON, VECTOR -> "CHAR(36)";
        };
    }

    /** What a column of a view's result is served as. */
    static ColumnType reported(ColumnDescriptor column) {
        return switch (column.jdbcType()) {
            case TINYINT, SMALLINT, INTEGER, BIGINT, NUMERIC, BIT -> ColumnType.BIGINT;
            case FLOAT, DOUBLE -> ColumnType.FLOAT;
            case DECIMAL -> ColumnType.DECIMAL;
            case DATE -> ColumnType.DATE;
            case TIMESTAMP -> ColumnType.DATETIME;
            default -> column.typeName().equals("JSON") ? ColumnType.JSON : ColumnType.TEXT;
        };
    }

    /**
     * A column's type on the server, and the room that it takes.
     *
     * @param bytes the most that a value has, at four to a character
     * @param outOfRow whether it is unbounded, so that the row holds only a pointer and an index only a prefix
     */
    public record StoredType(String sql, int bytes, boolean outOfRow) {
        public static final int CHARACTER_BYTES = 4;

        /** The most that an index holds. A longer {@code varchar} could be no key, so it need not take room in the row. */
        public static final int LONGEST_VARCHAR = 768;

        private static final int SHORTEST_ENUM = 64;
        private static final int UUID_LENGTH = 36;

        public static String tableOptions(Flavor flavor) {
            return " ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET = utf8mb4 COLLATE = " + flavor.collation();
        }

        /** JSON is kept as text, since MySQL's own type would round its numbers. */
        public static StoredType of(TableLayout table, Column column) {
            return switch (column.storedKind()) {
                case INTEGER -> column.handler().isInt32() ? fixed("int", 4) : fixed("bigint", 8);
                case FLOAT -> fixed("double", 8);
                case DECIMAL -> decimal(column.options());
                case BOOLEAN -> fixed("boolean", 1);
                case TEXT -> text(characters(table, column));
                case UUID -> text(UUID_LENGTH);
                case DATE -> fixed("date", 3);
                case INSTANT -> fixed("datetime(6)", 8);
                case CHOICES, JSON -> text(Integer.MAX_VALUE);
                case VECTOR -> new StoredType("longblob", Integer.MAX_VALUE, true);
            };
        }

        public boolean isText() {
            return sql.startsWith("varchar") || outOfRow;
        }

        /** A key, and a column that refers to one, must be whole in an index, so even a {@code text} is bounded there. */
        private static int characters(TableLayout table, Column column) {
            ColumnOptions options = column.options();
            if (column.encrypted()) {
                return Integer.MAX_VALUE;
            }
            if (options.choices() != null) {
                return options.choices().stream().mapToInt(String::length).reduce(SHORTEST_ENUM, Math::max);
            }
            boolean keyed = column.primary()
                    || table.foreignKeys().stream()
                            .anyMatch(key -> key.join().from().id() == column.id());
            return column.handler()
                    .storedLength(column)
                    .orElse(
                            keyed
                                    ? requireNonNullElse(options.length(), ColumnOptions.DEFAULT_LENGTH)
                                    : Integer.MAX_VALUE);
        }

        private static StoredType text(int characters) {
            return characters > LONGEST_VARCHAR
                    ? new StoredType("longtext", Integer.MAX_VALUE, true)
                    : fixed("varchar(" + characters + ")", characters * CHARACTER_BYTES);
        }

        private static StoredType decimal(ColumnOptions options) {
            int precision = requireNonNullElse(options.precision(), DECIMAL_DIGITS);
            int scale = options.precision() == null ? FRACTION_DIGITS : requireNonNullElse(options.scale(), 0);
            return fixed("decimal(" + precision + ", " + scale + ")", precision / 2 + 2);
        }

        private static StoredType fixed(String sql, int bytes) {
            return new StoredType(sql, bytes, false);
        }
    }
}
