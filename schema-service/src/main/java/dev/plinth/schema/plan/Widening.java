package dev.plinth.schema.plan;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.schema.Conversion;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Tells the changes to a column that every possible value survives from those that need a look at the rows. */
final class Widening {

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
        if (before.choices() != null
                && from.kind() == ValueKind.TEXT
                && !from.encrypted()
                && (to.kind() == ValueKind.TEXT || to.kind() == ValueKind.CHOICES)) {
            return before.choices().stream().allMatch(new Conversion(from, to)::accepts);
        }
        boolean comparable = from.kind() == to.kind()
                || (from.kind().isNumeric() && to.kind().isNumeric());
        return to.handler().holdsEveryValue(from, to) && isLooser(comparable ? before : ColumnOptions.NONE, after);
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
}
