package dev.plinth.store.mysql.schema;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlTypes;
import dev.plinth.store.mysql.sql.MySqlTypes.StoredType;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The limits of an InnoDB table with the default 16 KB pages, checked before any DDL so that the refusal can name one. */
record TableLimits(TableLayout table, MySqlNames names) {
    static final int KEY_BYTES = StoredType.LONGEST_VARCHAR * StoredType.CHARACTER_BYTES;

    private static final int ROW_BYTES = 65_535;
    private static final int PAGE_BYTES = 8_000;
    private static final int MOST_COLUMNS = 1_000;
    private static final int MOST_INDEXES = 60;
    private static final int POINTER_IN_ROW = 12;

    /** A value that may be longer than 255 bytes moves off its page when it is longer than this. */
    private static final int POINTER_IN_PAGE = 41;

    void check() {
        checkNames();
        require(table.columns().size() <= MOST_COLUMNS, "a table has at most " + MOST_COLUMNS + " columns");
        require(
                table.indexes().size() <= MOST_INDEXES,
                "a table has at most " + MOST_INDEXES + " indexes and relations");
        require(
                table.columns().stream().filter(Column::countedByStore).count() <= 1,
                "a table has at most one generated integer");
        table.columns().forEach(this::checkDecimal);
        checkRow();
        List<Column> key = table.columns().stream().filter(Column::primary).toList();
        require(bytes(key) <= KEY_BYTES, tooLong("key", key));
        table.indexes().stream().filter(IndexLayout::unique).forEach(this::checkUnique);
    }

    private void checkNames() {
        Stream.concat(
                        Stream.of(names.bare(table.name())),
                        table.columns().stream().map(Column::name))
                .forEach(name -> require(
                        name.length() <= MySqlNames.LONGEST && name.codePoints().allMatch(Character::isBmpCodePoint),
                        "a name has at most " + MySqlNames.LONGEST + " characters and none above U+FFFF, which \""
                                + name + "\" breaks"));
    }

    private void checkDecimal(Column column) {
        require(
                requireNonNullElse(column.options().precision(), 0) <= MySqlTypes.DECIMAL_DIGITS
                        && requireNonNullElse(column.options().scale(), 0) <= MySqlTypes.FRACTION_DIGITS,
                "a decimal such as \"" + column.name() + "\" has a precision of at most " + MySqlTypes.DECIMAL_DIGITS
                        + " and a scale of at most " + MySqlTypes.FRACTION_DIGITS);
    }

    private void checkRow() {
        long inRow = table.columns().size() / Byte.SIZE + 2L;
        long inPage = inRow;
        for (Column column : table.columns()) {
            StoredType type = StoredType.of(table, column);
            inRow += type.outOfRow() ? POINTER_IN_ROW : type.bytes() + (type.isText() ? 2 : 0);
            inPage += type.bytes() > 255 ? POINTER_IN_PAGE : type.bytes() + (type.isText() ? 1 : 0);
        }
        String advice = " bytes at four to a character. Make some varchar columns shorter, or of type text";
        require(
                inRow <= ROW_BYTES,
                "a row holds at most " + ROW_BYTES + " bytes, and its columns may take " + inRow + advice);
        require(
                inPage <= PAGE_BYTES,
                "the short columns of a row hold at most " + PAGE_BYTES + " bytes, and its may take " + inPage
                        + advice);
    }

    /** A unique text with no declared length is indexed by a prefix. A declared length must fit the index whole. */
    private void checkUnique(IndexLayout index) {
        Map<Boolean, List<Column>> unbounded = index.columns().stream()
                .collect(Collectors.partitioningBy(
                        column -> StoredType.of(table, column).outOfRow()
                                && column.options().length() == null));
        long reserved = (long) requireNonNull(unbounded.get(true)).size()
                * TableSql.SHORTEST_PREFIX
                * StoredType.CHARACTER_BYTES;
        require(
                bytes(requireNonNull(unbounded.get(false))) + reserved <= KEY_BYTES,
                tooLong("unique index", index.columns()));
    }

    private long bytes(List<Column> columns) {
        return columns.stream()
                .mapToLong(column -> TableSql.keyBytes(table, column))
                .sum();
    }

    private static String tooLong(String what, List<Column> columns) {
        return "a " + what + " holds at most " + StoredType.LONGEST_VARCHAR + " characters (" + KEY_BYTES
                + " bytes), and the one on "
                + columns.stream().map(Column::name).collect(joining(" and "))
                + " may need more. Give a shorter length";
    }

    private void require(boolean holds, String limit) {
        if (!holds) {
            throw ErrorCode.INVALID_SCHEMA
                    .because(table.name().name() + " does not fit this database, where " + limit + ".")
                    .with("table", table.name().name());
        }
    }
}
