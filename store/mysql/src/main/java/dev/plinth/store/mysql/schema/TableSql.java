package dev.plinth.store.mysql.schema;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlTypes;
import dev.plinth.store.mysql.sql.MySqlTypes.StoredType;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The parts of a table's definition. What Plinth names itself starts with {@code plinth_}. */
record TableSql(TableLayout table) {
    /** In characters. */
    static final int SHORTEST_PREFIX = 32;

    private static final Pattern NEEDS_NO_ESCAPE = Pattern.compile("[\\w .,:-]*");

    static String nameOf(IndexLayout index) {
        return "plinth_index_" + index.tag();
    }

    static String nameOf(ForeignKeyLayout key) {
        return "plinth_reference_" + key.tag();
    }

    /** The room that a column's whole value takes in an index. */
    static long keyBytes(TableLayout table, Column column) {
        StoredType type = StoredType.of(table, column);
        return type.outOfRow() && column.options().length() != null
                ? (long) column.options().length() * StoredType.CHARACTER_BYTES
                : type.bytes();
    }

    static String foreignKey(ForeignKeyLayout key, MySqlNames names) {
        String action = switch (key.onDelete()) {
            case CASCADE -> "CASCADE";
            case RESTRICT -> "RESTRICT";
            case SET_NULL -> "SET NULL";
        };
        Join join = key.join();
        return "CONSTRAINT %s FOREIGN KEY (%s) REFERENCES %s (%s) ON DELETE %s"
                .formatted(
                        nameOf(key),
                        quote(join.from().name()),
                        names.table(join.target()),
                        quote(join.to().name()),
                        action);
    }

    /** Its columns, key and indexes. */
    String body() {
        return Stream.of(
                        table.columns().stream().map(this::column),
                        Stream.of(key().stream()
                                .map(column -> quote(column.name()))
                                .collect(joining(", ", "PRIMARY KEY (", ")"))),
                        table.columns().stream().flatMap(column -> counterIndex(column).stream()),
                        table.indexes().stream().map(this::index))
                .flatMap(parts -> parts)
                .collect(joining(", ", " (", ")"));
    }

    String column(Column column) {
        return quote(column.name()) + " " + type(column) + (column.nullable() ? " NULL" : " NOT NULL")
                + (column.countedByStore() ? " AUTO_INCREMENT" : "")
                + defaultOf(column).map(value -> " DEFAULT (" + value + ")").orElse("");
    }

    String type(Column column) {
        return StoredType.of(table, column).sql();
    }

    /** A counter must lead an index. */
    Optional<String> counterIndex(Column column) {
        return column.countedByStore() && key().getFirst().id() != column.id()
                ? Optional.of("KEY " + counterIndexName(column) + " (" + quote(column.name()) + ")")
                : Optional.empty();
    }

    static String counterIndexName(Column column) {
        return "plinth_counter_" + column.id();
    }

    /** The shortest columns are indexed whole, and the rest share what room is left. */
    String index(IndexLayout index) {
        Map<Column, Long> room = new HashMap<>();
        long left = TableLimits.KEY_BYTES;
        for (Column column : index.columns().stream()
                .sorted(Comparator.comparingLong(each -> keyBytes(table, each)))
                .toList()) {
            long wanted = keyBytes(table, column);
            boolean mustBeWhole = index.unique() && wanted < Integer.MAX_VALUE;
            long given = mustBeWhole
                    ? wanted
                    : Math.min(wanted, left / (index.columns().size() - room.size()));
            room.put(column, given);
            left -= given;
        }
        return index.columns().stream()
                .map(column -> part(column, requireNonNull(room.get(column))))
                .collect(joining(", ", (index.unique() ? "UNIQUE KEY " : "KEY ") + nameOf(index) + " (", ")"));
    }

    /** For rows that are there when the column is added, and for those written by SQL; the engine gives its own. */
    static Optional<String> defaultOf(Column column) {
        if (column.encrypted() || column.countedByStore()) {
            return Optional.empty();
        }
        if (column.origin() == Column.Origin.GENERATED) {
            return Optional.of(column.kind() == ValueKind.UUID ? "UUID()" : "LEFT(SHA2(UUID(), 256), 15)");
        }
        JsonNode given = column.defaultValue();
        boolean now = column.keptByClock() || (given != null && "now".equals(given.textValue()));
        if (now && (column.kind() == ValueKind.INSTANT || column.kind() == ValueKind.DATE)) {
            return Optional.of(column.kind() == ValueKind.DATE ? "UTC_DATE()" : "UTC_TIMESTAMP(6)");
        }
        return Optional.ofNullable(Values.defaultOf(column, Instant.EPOCH)).map(TableSql::lasting);
    }

    /**
     * MySQL keeps a string with backslash escapes, and reads it again in the mode of whoever opens the table. Bytes it
     * keeps as they are.
     */
    private static String lasting(Object value) {
        String literal = MySqlTypes.literal(value);
        return literal.startsWith(MySqlTypes.TEXT_PREFIX)
                        && !NEEDS_NO_ESCAPE.matcher(value.toString()).matches()
                ? "CONVERT(" + literal.substring(MySqlTypes.TEXT_PREFIX.length()) + " USING utf8mb4)"
                : literal;
    }

    private String part(Column column, long bytes) {
        return quote(column.name())
                + (bytes < StoredType.of(table, column).bytes() ? "(" + bytes / StoredType.CHARACTER_BYTES + ")" : "");
    }

    private List<Column> key() {
        return table.columns().stream().filter(Column::primary).toList();
    }
}
