package dev.plinth.core.condition;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Link.Join;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A filter bound to a table: names are columns and joins, operands are typed values, and the caller's rules are
 * folded in. Stores compile it and {@link RowMatcher} evaluates it, all with two-valued logic: a test of a null is
 * false, so its negation is true.
 */
@SuppressWarnings("ClassInitializationDeadlock") // Only this interface makes a Constant, so it is always loaded first.
public sealed interface Condition {
    Condition TRUE = new Constant(true);
    Condition FALSE = new Constant(false);

    record Constant(boolean value) implements Condition {}

    record And(List<Condition> parts) implements Condition {}

    record Or(List<Condition> parts) implements Condition {}

    record Not(Condition condition) implements Condition {}

    record IsNull(Column column) implements Condition {}

    /** Text compares by code point. */
    record Compare(Column column, Comparison comparison, Object value) implements Condition {}

    record In(Column column, List<Object> values) implements Condition {}

    record Matches(Column column, TextMatch match) implements Condition {}

    /** An {@code array-select} holds at least one of the choices. */
    record HasChoice(Column column, List<String> choices) implements Condition {}

    /** Tests what lies at a path inside a JSON column; a name of digits also indexes an array. */
    record InsideJson(Column column, List<String> path, JsonPredicate test) implements Condition {}

    /** Some row across the join meets the condition. */
    record Exists(Join join, Condition condition) implements Condition {}

    static Condition of(boolean value) {
        return value ? TRUE : FALSE;
    }

    static Condition and(Condition left, Condition right) {
        return all(List.of(left, right));
    }

    static Condition or(Condition left, Condition right) {
        return any(List.of(left, right));
    }

    static Condition all(List<Condition> parts) {
        return combine(parts, true, And::new);
    }

    static Condition any(List<Condition> parts) {
        return combine(parts, false, Or::new);
    }

    static Condition not(Condition condition) {
        return switch (condition) {
            case Constant constant -> of(!constant.value());
            case Not not -> not.condition();
            default -> new Not(condition);
        };
    }

    static Condition equal(Column column, Object value) {
        return new Compare(column, Comparison.EQUAL, value);
    }

    static Condition in(Column column, Collection<Object> values) {
        return switch (values.size()) {
            case 0 -> FALSE;
            case 1 -> equal(column, values.iterator().next());
            default -> new In(column, List.copyOf(values));
        };
    }

    static Condition exists(Join join, Condition condition) {
        return condition.isFalse() ? FALSE : new Exists(join, condition);
    }

    /** Some row of the link's target meets the condition. */
    static Condition exists(Link link, Condition condition) {
        return switch (link) {
            case Link.Reference reference -> exists(reference.join(), condition);
            case Link.Referrers referrers -> exists(referrers.join(), condition);
            case Link.Through through ->
                exists(through.near(), condition.isTrue() ? TRUE : exists(through.far(), condition));
        };
    }

    /**
     * The one row across the join meets the condition. A row that is missing or not visible counts as one whose
     * fields are all null, so that a condition and its negation still split the table.
     */
    static Condition across(Join join, Condition visible, Condition condition) {
        return RowMatcher.matches(condition, RowMatcher.NO_ROW)
                ? not(exists(join, and(visible, not(condition))))
                : exists(join, and(visible, condition));
    }

    default boolean isTrue() {
        return this instanceof Constant constant && constant.value();
    }

    default boolean isFalse() {
        return this instanceof Constant constant && !constant.value();
    }

    /** Whether this part, or any below it, passes the test. */
    default boolean anyPart(Predicate<Condition> test) {
        return test.test(this)
                || switch (this) {
                    case And and -> and.parts().stream().anyMatch(part -> part.anyPart(test));
                    case Or or -> or.parts().stream().anyMatch(part -> part.anyPart(test));
                    case Not not -> not.condition().anyPart(test);
                    case Exists exists -> exists.condition().anyPart(test);
                    default -> false;
                };
    }

    private static Condition combine(
            List<Condition> parts, boolean neutral, Function<List<Condition>, Condition> joined) {
        List<Condition> kept = new ArrayList<>(parts.size());
        for (Condition part : parts) {
            if (!(part instanceof Constant constant)) {
                kept.add(part);
            } else if (constant.value() != neutral) {
                return constant;
            }
        }
        return switch (kept.size()) {
            case 0 -> of(neutral);
            case 1 -> kept.getFirst();
            default -> joined.apply(kept);
        };
    }
}
