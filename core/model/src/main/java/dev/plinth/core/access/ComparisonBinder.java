package dev.plinth.core.access;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import java.util.List;

/** Binds one comparison to a column, or to a place inside a JSON column. */
final class ComparisonBinder {
    private final Column column;
    private final List<String> jsonPath;
    private final String field;

    /** @param field the name that the filter used, for messages */
    ComparisonBinder(Column column, List<String> jsonPath, String field) {
        this.column = column;
        this.jsonPath = jsonPath;
        this.field = field;
    }

    Condition bind(Operator operator, JsonNode operand) {
        Condition positive = positive(operator.positive(), operand);
        return operator.isNegative() ? Condition.not(positive) : positive;
    }

    static TextMatch match(Operator operator, String text) {
        return TextMatch.of(
                switch (operator) {
                    case STARTS_WITH -> TextMatch.Place.START;
                    case ENDS_WITH -> TextMatch.Place.END;
                    default -> TextMatch.Place.ANYWHERE;
                },
                text);
    }

    static Comparison comparison(Operator operator) {
        return Comparison.valueOf(operator.name());
    }

    private Condition positive(Operator operator, JsonNode operand) {
        if (operator == Operator.EQUAL && operand.isNull()) {
            return isNull();
        }
        if (column.encrypted() || column.kind() == ValueKind.VECTOR) {
            throw mistake("is " + (column.encrypted() ? "encrypted" : "a vector") + ", so it compares only with null");
        }
        if (operand.isNull()) {
            throw mistake("compares with null only by = and !=");
        }
        if (operator == Operator.EQUAL) {
            return oneOf(List.of(operand));
        }
        if (operator == Operator.IN) {
            List<JsonNode> values =
                    operand.valueStream().filter(value -> !value.isNull()).toList();
            return values.size() == operand.size() ? oneOf(values) : Condition.or(oneOf(values), isNull());
        }
        return operator.isTextMatch()
                ? matching(match(operator, text(operand)))
                : ordered(comparison(operator), operand);
    }

    private Condition isNull() {
        return jsonPath.isEmpty() ? new Condition.IsNull(column) : inside(new JsonPredicate.Absent());
    }

    private Condition oneOf(List<JsonNode> values) {
        if (values.isEmpty()) {
            return Condition.FALSE;
        }
        return switch (column.kind()) {
            case JSON ->
                inside(new JsonPredicate.OneOf(
                        values.stream().map(value -> (JsonNode) typed(value)).toList()));
            case CHOICES ->
                new Condition.HasChoice(column, values.stream().map(this::text).toList());
            default -> Condition.in(column, values.stream().map(this::typed).toList());
        };
    }

    private Condition matching(TextMatch match) {
        return switch (column.kind()) {
            case TEXT -> new Condition.Matches(column, match);
            case JSON -> inside(new JsonPredicate.Text(match));
            case CHOICES ->
                new Condition.HasChoice(
                        column,
                        requireNonNullElse(column.options().choices(), List.<String>of()).stream()
                                .filter(match::accepts)
                                .toList());
            default ->
                throw mistake("is not text, so it cannot be searched with ~, _contains, _starts_with or _ends_with");
        };
    }

    private Condition ordered(Comparison comparison, JsonNode bound) {
        if (column.kind() == ValueKind.JSON && (bound.isNumber() || bound.isTextual())) {
            return inside(new JsonPredicate.Ordered(comparison, (JsonNode) typed(bound)));
        }
        if (!column.kind().isOrdered()) {
            throw mistake("has no order against " + Json.excerpt(bound));
        }
        return new Condition.Compare(column, comparison, typed(bound));
    }

    private Condition inside(JsonPredicate test) {
        jsonPath.forEach(name -> text(TextNode.valueOf(name)));
        return new Condition.InsideJson(column, jsonPath, test);
    }

    private Object typed(JsonNode operand) {
        return Values.toCompare(column, field, operand);
    }

    private String text(JsonNode operand) {
        return (String) Values.toCompare(ValueKind.TEXT, field, operand);
    }

    private PlinthException mistake(String reason) {
        return ErrorCode.INVALID_FILTER
                .because("\"" + field + "\" " + reason + ".")
                .with("field", field);
    }
}
