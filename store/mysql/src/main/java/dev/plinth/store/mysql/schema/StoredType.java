package dev.plinth.store.mysql.schema;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.store.mysql.connection.Flavor;
import dev.plinth.store.mysql.sql.WireValues;
import dev.plinth.store.schema.TableLayout;
import java.util.UUID;

/**
 * A column's type on the server, and the room that it takes.
 *
 * @param bytes the most that a value has, at four to a character
 * @param outOfRow whether it is unbounded, so that the row holds only a pointer and an index only a prefix
 */
public record StoredType(String sql, int bytes, boolean outOfRow) {
    static final int CHARACTER_BYTES = 4;

    /** The most that an index holds. A longer {@code varchar} could be no key, so it need not take room in the row. */
    static final int LONGEST_VARCHAR = 768;

    private static final int SHORTEST_ENUM = 64;
    private static final int UUID_LENGTH = 36;

    public static String tableOptions(Flavor flavor) {
        return " ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET = utf8mb4 COLLATE = " + flavor.collation();
    }

    /** JSON is kept as text, since MySQL's own type would round its numbers. */
    static StoredType of(TableLayout table, Column column) {
        return switch (column.storedKind()) {
            case INTEGER -> column.type() == ColumnType.INT ? fixed("int", 4) : fixed("bigint", 8);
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

    boolean isText() {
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
        return keyed || column.type() == ColumnType.VARCHAR
                ? requireNonNullElse(options.length(), ColumnOptions.DEFAULT_LENGTH)
                : Integer.MAX_VALUE;
    }

    private static StoredType text(int characters) {
        return characters > LONGEST_VARCHAR
                ? new StoredType("longtext", Integer.MAX_VALUE, true)
                : fixed("varchar(" + characters + ")", characters * CHARACTER_BYTES);
    }

    private static StoredType decimal(ColumnOptions options) {
        int precision = requireNonNullElse(options.precision(), WireValues.DECIMAL_DIGITS);
        int scale = options.precision() == null ? WireValues.FRACTION_DIGITS : requireNonNullElse(options.scale(), 0);
        return fixed("decimal(" + precision + ", " + scale + ")", precision / 2 + 2);
    }

    private static StoredType fixed(String sql, int bytes) {
        return new StoredType(sql, bytes, false);
    }
}
