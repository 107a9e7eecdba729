package dev.plinth.core.filter;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The text form, by recursive descent:
 *
 * <pre>
 * or         = and { (OR | "||") and }
 * and        = unary { (AND | "&amp;&amp;") unary }
 * unary      = NOT unary | "(" or ")" | comparison
 * comparison = (path | variable) operator operand | (variable | literal) operator path
 * </pre>
 */
final class TextFilterParser {
    /** Longer symbols come before their prefixes. */
    private static final List<Map.Entry<String, Operator>> SYMBOLS = List.of(
            Map.entry("!=", Operator.NOT_EQUAL),
            Map.entry("!~", Operator.NOT_CONTAINS),
            Map.entry(">=", Operator.GREATER_OR_EQUAL),
            Map.entry("<=", Operator.LESS_OR_EQUAL),
            Map.entry("=", Operator.EQUAL),
            Map.entry(">", Operator.GREATER),
            Map.entry("<", Operator.LESS),
            Map.entry("~", Operator.CONTAINS));

    private final FilterScanner scanner;
    private final FilterBudget budget;

    TextFilterParser(String text, FilterBudget budget) {
        this.scanner = new FilterScanner(text, budget);
        this.budget = budget;
    }

    Filter parse() {
        Filter filter = or();
        if (!scanner.atEnd()) {
            throw scanner.mistake("AND, OR or its end");
        }
        return filter;
    }

    private Filter or() {
        List<Filter> parts = new ArrayList<>();
        do {
            parts.add(and());
        } while (scanner.symbol("||") || scanner.keyword("or"));
        return parts.size() == 1 ? parts.getFirst() : new Filter.Or(parts);
    }

    private Filter and() {
        List<Filter> parts = new ArrayList<>();
        do {
            parts.add(unary());
        } while (scanner.symbol("&&") || scanner.keyword("and"));
        return parts.size() == 1 ? parts.getFirst() : new Filter.And(parts);
    }

    private Filter unary() {
        if (scanner.keyword("not")) {
            return new Filter.Not(budget.nested(1, this::unary));
        }
        if (scanner.symbol("(")) {
            Filter inner = budget.nested(1, this::or);
            expect(")");
            return inner;
        }
        budget.countTerm();
        Optional<Operand> value = value();
        return value.isPresent() ? valueFirst(value.get()) : fieldFirst();
    }

    private Filter fieldFirst() {
        List<String> path = scanner.path("a field name");
        Operator operator = operator();
        Operand operand = operand(operator).orElseThrow(() -> scanner.mistake("a value (text goes in quotes)"));
        return test(path, operator, operand);
    }

    private Filter valueFirst(Operand left) {
        Operator operator = operator();
        if (left instanceof Operand.Variable variable) {
            Optional<Operand> right = operand(operator);
            if (right.isPresent()) {
                return new Filter.Given(variable, operator, right.get());
            }
        }
        Operator mirrored =
                operator.mirrored().orElseThrow(() -> scanner.mistake("its field on the left of the operator"));
        return test(scanner.path("a field name"), mirrored, left);
    }

    private Filter test(List<String> path, Operator operator, Operand operand) {
        return budget.nested(path.size() - 1, () -> Filter.at(path, new Filter.Test(operator, operand)));
    }

    private Operator operator() {
        for (Map.Entry<String, Operator> symbol : SYMBOLS) {
            if (scanner.symbol(symbol.getKey())) {
                return symbol.getValue();
            }
        }
        boolean negated = scanner.keyword("not");
        if (scanner.keyword("in")) {
            return negated ? Operator.NOT_IN : Operator.IN;
        }
        throw scanner.mistake("one of = != > >= < <= ~ !~ IN");
    }

    private Optional<Operand> operand(Operator operator) {
        if (operator.positive() != Operator.IN) {
            return value();
        }
        return Optional.of(scanner.symbol("@") ? variable() : list());
    }

    private Optional<Operand> value() {
        return scanner.symbol("@") ? Optional.of(variable()) : scanner.literal().map(Operand.Literal::new);
    }

    private Operand variable() {
        List<String> names = scanner.path("a variable's name");
        return Operand.Variable.of(names)
                .orElseThrow(() -> ErrorCode.INVALID_FILTER.because("There is no variable @" + PathSyntax.spell(names)
                        + "; there are @request.auth.*, @request.body.* and @now."));
    }

    private Operand list() {
        expect("(");
        ArrayNode values = Json.array();
        if (!scanner.symbol(")")) {
            do {
                values.add(scanner.literal().orElseThrow(() -> scanner.mistake("a value (text goes in quotes)")));
                budget.checkValues(values.size());
            } while (scanner.symbol(","));
            expect(")");
        }
        return new Operand.Literal(values);
    }

    private void expect(String symbol) {
        if (!scanner.symbol(symbol)) {
            throw scanner.mistake("\"" + symbol + "\"");
        }
    }
}
