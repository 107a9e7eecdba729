package dev.plinth.core.filter;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter.Quantifier;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The JSON form. Operands may also be strings, since that is all a query string can carry. */
final class JsonFilterParser {
    private static final Map<String, Operator> COMPARISONS = Map.ofEntries(
            Map.entry("eq", Operator.EQUAL),
            Map.entry("neq", Operator.NOT_EQUAL),
            Map.entry("ne", Operator.NOT_EQUAL),
            Map.entry("gt", Operator.GREATER),
            Map.entry("gte", Operator.GREATER_OR_EQUAL),
            Map.entry("lt", Operator.LESS),
            Map.entry("lte", Operator.LESS_OR_EQUAL),
            Map.entry("in", Operator.IN),
            Map.entry("nin", Operator.NOT_IN),
            Map.entry("not_in", Operator.NOT_IN),
            Map.entry("contains", Operator.CONTAINS),
            Map.entry("starts_with", Operator.STARTS_WITH),
            Map.entry("ends_with", Operator.ENDS_WITH));

    private final FilterBudget budget;
    private final boolean variables;

    JsonFilterParser(FilterBudget budget, boolean variables) {
        this.budget = budget;
        this.variables = variables;
    }

    Filter parse(JsonNode json) {
        if (!json.isObject()) {
            throw mistake("A filter must be an object, but is " + Json.excerpt(json));
        }
        List<Filter> parts = new ArrayList<>();
        json.properties().forEach(entry -> parts.add(entry(entry.getKey(), entry.getValue())));
        if (parts.isEmpty()) {
            budget.countTerm();
        }
        return parts.size() == 1 ? parts.getFirst() : new Filter.And(parts);
    }

    private Filter entry(String key, JsonNode value) {
        String word = key.startsWith("_") || key.startsWith("$") ? key.substring(1) : "";
        Operator comparison = COMPARISONS.get(word);
        if (comparison != null) {
            return test(comparison, comparison.positive() == Operator.IN ? list(key, value) : value);
        }
        return switch (word) {
            case "and" -> budget.nested(1, () -> new Filter.And(parts(key, value)));
            case "or" -> budget.nested(1, () -> new Filter.Or(parts(key, value)));
            case "not" -> new Filter.Not(nested(value));
            case "some" -> new Filter.Quantified(Quantifier.SOME, nested(value));
            case "every" -> new Filter.Quantified(Quantifier.EVERY, nested(value));
            case "none" -> new Filter.Quantified(Quantifier.NONE, nested(value));
            case "between" -> between(key, list(key, value));
            case "is_null" -> isNull(flag(key, value));
            case "is_not_null", "exists" -> isNull(!flag(key, value));
            default -> field(key, value);
        };
    }

    private Filter field(String key, JsonNode value) {
        List<String> path = PathSyntax.path(key);
        Filter inner = budget.nested(path.size(), () -> value.isObject() ? parse(value) : test(Operator.EQUAL, value));
        return variable(key).map(variable -> given(variable, inner)).orElseGet(() -> Filter.at(path, inner));
    }

    private static Filter given(Operand.Variable variable, Filter inner) {
        return switch (inner) {
            case Filter.Test test -> new Filter.Given(variable, test.operator(), test.operand());
            case Filter.And and
            when !and.parts().isEmpty() ->
                new Filter.And(
                        and.parts().stream().map(part -> given(variable, part)).toList());
            default -> throw mistake(variable.spelling() + " takes only comparisons, such as {\"_eq\": 1}");
        };
    }

    private Filter nested(JsonNode value) {
        return budget.nested(1, () -> parse(value));
    }

    private List<Filter> parts(String key, JsonNode value) {
        if (!value.isArray()) {
            throw mistake(key + " takes an array of filters");
        }
        if (value.isEmpty()) {
            budget.countTerm();
        }
        return value.valueStream().map(this::parse).toList();
    }

    private Filter between(String key, JsonNode bounds) {
        if (bounds.size() != 2) {
            throw mistake(key + " takes an array of two values");
        }
        return Filter.and(test(Operator.GREATER_OR_EQUAL, bounds.get(0)), test(Operator.LESS_OR_EQUAL, bounds.get(1)));
    }

    private Filter isNull(boolean wanted) {
        return test(wanted ? Operator.EQUAL : Operator.NOT_EQUAL, NullNode.getInstance());
    }

    private Filter test(Operator operator, JsonNode value) {
        budget.countTerm();
        Optional<Operand.Variable> variable = value.isTextual() ? variable(value.textValue()) : Optional.empty();
        return new Filter.Test(operator, variable.isPresent() ? variable.get() : new Operand.Literal(value));
    }

    private Optional<Operand.Variable> variable(String text) {
        if (!variables || !(text.equals("@now") || text.startsWith("@request."))) {
            return Optional.empty();
        }
        return Optional.of(Operand.Variable.of(PathSyntax.path(text.substring(1)))
                .orElseThrow(() -> mistake("There is no variable " + text)));
    }

    /** An array, or a string of values between commas. */
    private JsonNode list(String key, JsonNode value) {
        if (value.isTextual() && variable(value.textValue()).isEmpty()) {
            budget.checkValues(1
                    + (int) value.textValue()
                            .chars()
                            .filter(next -> next == ',')
                            .count());
            ArrayNode values = Json.array();
            Arrays.stream(value.textValue().split(",", -1)).forEach(values::add);
            return list(key, values);
        }
        if (!value.isArray() && !value.isTextual()) {
            throw mistake(key + " takes an array of values");
        }
        if (value.valueStream()
                        .anyMatch(item ->
                                item.isTextual() && variable(item.textValue()).isPresent())
                && !key.endsWith("between")) {
            throw mistake(key + " cannot hold a variable in its array; join the comparisons with _or");
        }
        budget.checkValues(value.size());
        return value;
    }

    private static boolean flag(String key, JsonNode value) {
        return switch (value.asText()) {
            case "true" -> true;
            case "false" -> false;
            default -> throw mistake(key + " takes true or false");
        };
    }

    private static PlinthException mistake(String message) {
        return ErrorCode.INVALID_FILTER.because(message + ".");
    }
}
