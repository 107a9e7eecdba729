package dev.plinth.schema.plan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.schema.Conversion;
import java.util.UUID;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Tells the changes to a column that every possible value survives from those that need a look at the rows. */
final class Widening {
    private static final int INT_DIGITS = 10;
    private static final int BIGINT_DIGITS = 19;

    /** No integer, float, boolean, uuid, date or time is longer as text. */
    private static final int SCALAR_LENGTH = 36;

    private Widening() {}

    static boolean keepsEveryValue(Column from, Column to) {
        if (from.encrypted() != to.encrypted() || (from.encrypted() && from.kind() != to.kind())) {
            return false;
        }
        ColumnOptions before = from.options();
        ColumnOptions after = to.options();
        if (from.type() == to.type() && before.equals(after)) {
            return true;
        }
        if (from.type() == ColumnType.ENUM
                && !from.encrypted()
                && (to.kind() == ValueKind.TEXT || to.kind() == ValueKind.CHOICES)) {
            return requireNonNull(before.choices()).stream().allMatch(new Conversion(from, to)::accepts);
        }
        boolean comparable = from.kind() == to.kind()
                || (from.kind().isNumeric() && to.kind().isNumeric());
        return holdsType(from, to) && isLooser(comparable ? before : ColumnOptions.NONE, after);
    }

    private static boolean holdsType(Column from, Column to) {
        ValueKind kind = from.kind();
        return switch (to.kind()) {
            case INTEGER ->
                kind == ValueKind.INTEGER && (from.type() == ColumnType.INT || to.type() == ColumnType.BIGINT);
            case FLOAT -> kind == ValueKind.FLOAT || from.type() == ColumnType.INT;
            case DECIMAL ->
                kind.isNumeric() && wholeDigits(to) >= wholeDigits(from) && fractionDigits(to) >= fractionDigits(from);
            case TEXT -> kind.isOrdered() && length(to) >= length(from);
            case INSTANT -> kind == ValueKind.INSTANT || kind == ValueKind.DATE;
            case JSON -> kind != ValueKind.TEXT && kind != ValueKind.VECTOR;
            case BOOLEAN, UUID, DATE, CHOICES, VECTOR -> kind == to.kind();
        };
    }

    private static boolean isLooser(ColumnOptions before, ColumnOptions after) {
        return isLooser(before.choices(), after.choices(), (old, now) -> now.containsAll(old))
                && isLooser(before.min(), after.min(), (old, now) -> now.compareTo(old) <= 0)
                && isLooser(before.max(), after.max(), (old, now) -> now.compareTo(old) >= 0)
                && isLooser(before.pattern(), after.pattern(), String::equals)
                && isLooser(before.format(), after.format(), String::equals)
                && isLooser(before.dimensions(), after.dimensions(), Integer::equals);
    }

    private static <T> boolean isLooser(@Nullable T before, @Nullable T after, BiPredicate<T, T> covers) {
        return after == null || (before != null && covers.test(before, after));
    }

    private static int length(Column column) {
        return switch (column.kind()) {
            case TEXT ->
                requireNonNullElse(
                        column.options().length(),
                        column.type() == ColumnType.VARCHAR ? ColumnOptions.DEFAULT_LENGTH : Integer.MAX_VALUE);
            case DECIMAL ->
                column.options().precision() == null
                        ? Integer.MAX_VALUE
                        : column.options().precision() + "-0.".length();
            default -> SCALAR_LENGTH;
        };
    }

    private static int wholeDigits(Column column) {
        if (column.kind() == ValueKind.INTEGER) {
            return column.type() == ColumnType.INT ? INT_DIGITS : BIGINT_DIGITS;
        }
        return column.options().precision() == null
                ? Integer.MAX_VALUE
                : column.options().precision() - fractionDigits(column);
    }

    private static int fractionDigits(Column column) {
        boolean whole = column.kind() == ValueKind.INTEGER || column.options().precision() != null;
        return requireNonNullElse(column.options().scale(), whole ? 0 : Integer.MAX_VALUE);
    }
}
