package dev.plinth.core.condition;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import java.util.List;

/** A test of a value inside a JSON column. Types never convert: {@code "5"} does not equal {@code 5}. */
public sealed interface JsonPredicate {
    /** The value is missing, or is JSON's null. */
    record Absent() implements JsonPredicate {}

    record OneOf(List<JsonNode> values) implements JsonPredicate {}

    /** Orders two numbers, or two strings by code point; the bound is one of these. */
    record Ordered(Comparison comparison, JsonNode bound) implements JsonPredicate {}

    record Text(TextMatch match) implements JsonPredicate {}

    /** @param value a missing node when the path leads nowhere */
    default boolean accepts(JsonNode value) {
        return switch (this) {
            case Absent _ -> value.isMissingNode() || value.isNull();
            case OneOf oneOf ->
                oneOf.values().stream().anyMatch(other -> other.equals(JsonPredicate::sameScalar, value));
            case Ordered(Comparison comparison, JsonNode bound) ->
                value.getNodeType() == bound.getNodeType() && comparison.accepts(order(value, bound));
            case Text text -> value.isTextual() && text.match().accepts(value.textValue());
        };
    }

    private static int sameScalar(JsonNode left, JsonNode right) {
        return left.isNumber() && right.isNumber() ? order(left, right) : left.equals(right) ? 0 : 1;
    }

    private static int order(JsonNode left, JsonNode right) {
        return left.isNumber()
                ? left.decimalValue().compareTo(right.decimalValue())
                : Values.compare(ValueKind.TEXT, left.textValue(), right.textValue());
    }
}
