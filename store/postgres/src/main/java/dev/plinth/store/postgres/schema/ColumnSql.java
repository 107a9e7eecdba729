package dev.plinth.store.postgres.schema;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import dev.plinth.store.postgres.sql.WireType;
import dev.plinth.store.schema.Conversion;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.UUID;

/** Columns in PostgreSQL's terms: their types, defaults and conversions. */
final class ColumnSql {
    private ColumnSql() {}

    static String type(Column column) {
        ColumnOptions options = column.options();
        return switch (column.storedKind()) {
            case INTEGER -> column.type() == ColumnType.INT ? "integer" : "bigint";
            case FLOAT -> "double precision";
            case DECIMAL ->
                options.precision() == null
                        ? "numeric"
                        : "numeric(" + options.precision() + ", " + requireNonNullElse(options.scale(), 0) + ")";
            case BOOLEAN -> "boolean";
            case TEXT ->
                (column.type() == ColumnType.VARCHAR && !column.encrypted()
                                ? "varchar(" + requireNonNullElse(options.length(), ColumnOptions.DEFAULT_LENGTH) + ")"
                                : "text")
                        + " COLLATE \"C\"";
            case UUID -> "uuid";
            case DATE -> "date";
            case INSTANT -> "timestamptz";
            case CHOICES, JSON -> "jsonb";
            case VECTOR -> "bytea";
        };
    }

    /** For rows that are there when the column is added, and for those written by SQL; the engine gives its own. */
    static Optional<String> defaultOf(Column column) {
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
    static String asText(Conversion conversion) {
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
    static String using(Conversion conversion) {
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
    static String literal(String text) {
        return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
    }
}
