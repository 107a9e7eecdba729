package dev.plinth.core.condition;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.value.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Evaluates a condition in memory, with the answer that a store would give. */
public final class RowMatcher {
    private RowMatcher() {}

    /** What the matcher needs to know of a row. */
    public interface Subject {
        @Nullable
        Object value(Column column);

        /** Asked only when the condition crosses a join; see {@link #staysInRow}. */
        boolean hasRelated(Join join, Condition condition);
    }

    /** What a to-one relation that leads nowhere looks like: every field null and nothing related. */
    public static final Subject NO_ROW = new Subject() {
        @Override
        public @Nullable Object value(Column column) {
            return null;
        }

        @Override
        public boolean hasRelated(Join join, Condition condition) {
            return false;
        }
    };

    public static boolean staysInRow(Condition condition) {
        return !condition.anyPart(Condition.Exists.class::isInstance);
    }

    public static boolean matches(Condition condition, Subject row) {
        return switch (condition) {
            case Condition.Constant constant -> constant.value();
            case Condition.And and -> and.parts().stream().allMatch(part -> matches(part, row));
            case Condition.Or or -> or.parts().stream().anyMatch(part -> matches(part, row));
            case Condition.Not not -> !matches(not.condition(), row);
            case Condition.IsNull isNull -> row.value(isNull.column()) == null;
            case Condition.Compare(Column column, Comparison comparison, Object operand) ->
                compares(row, column, comparison, operand);
            case Condition.In(Column column, List<Object> operands) ->
                operands.stream().anyMatch(operand -> compares(row, column, Comparison.EQUAL, operand));
            case Condition.Matches(Column column, TextMatch match) ->
                row.value(column) instanceof String text && match.accepts(text);
            case Condition.HasChoice(Column column, List<String> choices) ->
                row.value(column) instanceof JsonNode held
                        && held.valueStream().map(JsonNode::asText).anyMatch(choices::contains);
            case Condition.InsideJson(Column column, List<String> path, JsonPredicate test) ->
                test.accepts(inside(row.value(column), path));
            case Condition.Exists(Join join, Condition related) -> row.hasRelated(join, related);
        };
    }

    private static boolean compares(Subject row, Column column, Comparison comparison, Object operand) {
        Object value = row.value(column);
        return value != null && comparison.accepts(Values.compare(column.kind(), value, operand));
    }

    private static JsonNode inside(@Nullable Object document, List<String> path) {
        JsonNode node = document instanceof JsonNode json ? json : MissingNode.getInstance();
        for (String name : path) {
            node = node.isArray() && name.matches("\\d{1,9}") ? node.path(Integer.parseInt(name)) : node.path(name);
        }
        return node;
    }
}
