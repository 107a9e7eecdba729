package dev.plinth.core.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The values of {@code @request.auth}, {@code @request.body} and {@code @now} for one request. */
record RequestVariables(Catalog catalog, Caller caller, Instant now, Supplier<JsonNode> body) {
    private static final Column CLOCK = Column.plain(0, "now", ColumnType.DATETIME);

    /** JSON null for whatever is absent. A related record, such as {@code role}, stands for its id. */
    JsonNode value(Operand operand) {
        return switch (operand) {
            case Operand.Literal literal -> literal.value();
            case Operand.Variable variable ->
                switch (variable.source()) {
                    case NOW -> Values.toJson(CLOCK, now);
                    case BODY -> inside(body.get(), variable.path());
                    case AUTH -> AuthPaths.value(catalog, caller, variable.path());
                };
        };
    }

    /** Whether this is something about the caller that they do not have, which compares with nothing. */
    boolean isUnknownAuth(Operand operand) {
        return operand instanceof Operand.Variable variable
                && variable.source() == Operand.Variable.Source.AUTH
                && value(operand).isNull();
    }

    boolean holds(Filter.Given given) {
        boolean unknownOperand = isUnknownAuth(given.operand());
        if (isUnknownAuth(given.variable()) || unknownOperand) {
            return given.operator() == Operator.EQUAL
                    && given.operand() instanceof Operand.Literal(JsonNode literal)
                    && (literal.isNull() || "".equals(literal.textValue()));
        }
        return holds(value(given.variable()), given.operator().positive(), value(given.operand()))
                != given.operator().isNegative();
    }

    private static boolean holds(JsonNode left, Operator operator, JsonNode right) {
        if (operator == Operator.IN || (operator == Operator.EQUAL && right.isArray() && left.isValueNode())) {
            return right.valueStream().anyMatch(item -> holds(left, Operator.EQUAL, item));
        }
        if (left.isNull() || right.isNull()) {
            return operator == Operator.EQUAL && left.isNull() && right.isNull();
        }
        if (left.isArray() && !right.isArray()) {
            return left.valueStream().anyMatch(item -> holds(item, operator, right));
        }
        if (left.isContainerNode() || right.isContainerNode()) {
            return operator == Operator.EQUAL && left.equals(right);
        }
        if (operator.isTextMatch()) {
            return ComparisonBinder.match(operator, right.asText()).accepts(left.asText());
        }
        if (operator == Operator.EQUAL && !(left.isNumber() && right.isNumber())) {
            return left.asText().equals(right.asText());
        }
        return order(left, right)
                .filter(ComparisonBinder.comparison(operator)::accepts)
                .isPresent();
    }

    /** Numbers and times go by their value, however they are spelled. A number has no order against anything else. */
    private static Optional<Integer> order(JsonNode left, JsonNode right) {
        if (left.isNumber() && right.isNumber()) {
            return Optional.of(left.decimalValue().compareTo(right.decimalValue()));
        }
        return left.isNumber() || right.isNumber()
                ? orderAs(ValueKind.DECIMAL, left, right)
                : orderAs(ValueKind.INSTANT, left, right)
                        .or(() -> Optional.of(Values.compare(ValueKind.TEXT, left.asText(), right.asText())));
    }

    private static Optional<Integer> orderAs(ValueKind kind, JsonNode left, JsonNode right) {
        return Values.tryToCompare(kind, left)
                .flatMap(first -> Values.tryToCompare(kind, right).map(second -> Values.compare(kind, first, second)));
    }

    private static JsonNode inside(JsonNode root, List<String> path) {
        JsonNode node = root;
        for (String name : path) {
            // A body holds a relation as its id, which "author.id" must find too.
            node = name.equals("id") && node.isValueNode() ? node : node.path(name);
        }
        return node.isMissingNode() ? NullNode.getInstance() : node;
    }
}
