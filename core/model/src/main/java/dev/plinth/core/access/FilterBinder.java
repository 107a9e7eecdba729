package dev.plinth.core.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filter.Quantifier;
import dev.plinth.core.filter.Operand;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Binds a filter to a table for one caller. What is hidden row by row looks absent: a hidden value is null and a
 * hidden related row is not there. What is hidden altogether is refused.
 */
final class FilterBinder {
    private static final Operand CALLER_ID = new Operand.Variable(Operand.Variable.Source.AUTH, List.of("id"));

    private final Access access;
    private final RequestVariables variables;
    private final boolean rule;

    /** @param rule whether an admin wrote the filter, so that it may use every variable */
    FilterBinder(Access access, RequestVariables variables, boolean rule) {
        this.access = access;
        this.variables = variables;
        this.rule = rule;
    }

    Condition bind(Table table, Filter filter) {
        return onRow(table, filter, 0);
    }

    /** Binds the logic of a filter, leaving the rest to {@code leaf}. */
    private Condition logic(Filter filter, Function<Filter, Condition> leaf) {
        return switch (filter) {
            case Filter.And and ->
                Condition.all(
                        and.parts().stream().map(part -> logic(part, leaf)).toList());
            case Filter.Or or ->
                Condition.any(or.parts().stream().map(part -> logic(part, leaf)).toList());
            case Filter.Not not -> Condition.not(logic(not.filter(), leaf));
            case Filter.Given given -> {
                checkAllowed(given.variable());
                checkAllowed(given.operand());
                yield Condition.of(variables.holds(given));
            }
            case Filter.At _, Filter.Quantified _, Filter.Test _ -> leaf.apply(filter);
        };
    }

    /** A bare comparison below a relation is of the related row's key. */
    private Condition onRow(Table table, Filter filter, int depth) {
        return logic(filter, leaf -> switch (leaf) {
            case Filter.At at -> onField(table, at, depth);
            case Filter.Test test
            when depth > 0 ->
                onField(table, new Filter.At(table.key().getFirst().name(), test), depth);
            case Filter.Test _ -> throw mistake("A comparison needs a field: write {\"field\": {\"_eq\": 1}}");
            default -> throw mistake("_some, _every and _none go directly below a relation");
        });
    }

    private Condition onField(Table table, Filter.At at, int depth) {
        FieldAccess fields = access.fields(table);
        Optional<Link> link = fields.link(at.name());
        if (link.isPresent()) {
            return guarded(
                    fields,
                    at.name(),
                    fields.readable(link.get()),
                    () -> onLink(table, link.get(), at.filter(), depth + 1));
        }
        Column column = fields.column(at.name())
                .orElseThrow(() -> isOperator(at) ? unknownOperator(at) : table.unknownField(at.name()));
        return guarded(
                fields, at.name(), fields.readable(column), () -> onColumn(column, at.name(), List.of(), at.filter()));
    }

    private static Condition guarded(FieldAccess fields, String name, Condition readable, Supplier<Condition> binding) {
        if (readable.isFalse()) {
            throw fields.forbidden("filter by", name);
        }
        Condition condition = binding.get();
        return !readable.isTrue() && RowMatcher.matches(condition, RowMatcher.NO_ROW)
                ? Condition.or(Condition.not(readable), condition)
                : Condition.and(readable, condition);
    }

    private Condition onColumn(Column column, String field, List<String> jsonPath, Filter filter) {
        requireOperand(field, filter);
        return logic(filter, leaf -> switch (leaf) {
            case Filter.Test test -> test(new ComparisonBinder(column, jsonPath, field), test);
            case Filter.At at
            when column.kind() == ValueKind.JSON && !column.encrypted() ->
                onColumn(
                        column,
                        field,
                        Stream.concat(jsonPath.stream(), Stream.of(at.name())).toList(),
                        at.filter());
            case Filter.At at when isOperator(at) -> throw unknownOperator(at);
            default ->
                throw mistake("\"" + field + "\" is a column: it takes a comparison, not a path or a quantifier");
        });
    }

    private Condition onLink(Table table, Link link, Filter filter, int depth) {
        if (depth > access.limits().relationDepth()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The filter passes through more than "
                    + access.limits().relationDepth() + " relations (MAX_RELATION_DEPTH).");
        }
        requireOperand(link.name(), filter);
        if (link.toMany() && !speaksOfTheSet(filter)) {
            return some(table, link, filter, depth);
        }
        return logic(filter, leaf -> switch (leaf) {
            case Filter.Quantified(Quantifier quantifier, Filter inner) ->
                switch (quantifier) {
                    case SOME -> some(table, link, inner, depth);
                    case NONE -> Condition.not(some(table, link, inner, depth));
                    case EVERY -> Condition.not(some(table, link, new Filter.Not(inner), depth));
                };
            case Filter.Test test
            when !(link instanceof Link.Reference) && isNullTest(test) -> {
                Condition any = some(table, link, Filter.EVERYTHING, depth);
                yield test.operator().isNegative() ? any : Condition.not(any);
            }
            default -> link.toMany() ? some(table, link, leaf, depth) : onOne(table, link, leaf, depth);
        });
    }

    private Condition onOne(Table table, Link link, Filter filter, int depth) {
        if (link instanceof Link.Reference reference
                && belowKey(reference.join().to(), filter) instanceof Filter.Test test) {
            return onColumn(reference.join().from(), link.name(), List.of(), test);
        }
        Join join = link instanceof Link.Reference reference ? reference.join() : ((Link.Referrers) link).join();
        return Condition.across(
                join, visibleThrough(table, link), onRow(access.catalog().target(link), filter, depth));
    }

    private Condition some(Table table, Link link, Filter filter, int depth) {
        if (link instanceof Link.Through through
                && link.owning()
                && belowKey(through.far().to(), filter) instanceof Filter.Test test) {
            return Condition.exists(through.near(), onColumn(through.far().from(), link.name(), List.of(), test));
        }
        return Condition.exists(
                link,
                Condition.and(
                        visibleThrough(table, link), onRow(access.catalog().target(link), filter, depth)));
    }

    private Condition visibleThrough(Table table, Link link) {
        return access.fields(table)
                .reachable(link, access.require(access.catalog().target(link), Action.LIST));
    }

    /** A comparison of a related key needs no join, since the owning side holds that key itself. */
    private static Filter belowKey(Column key, Filter filter) {
        return filter instanceof Filter.At at && at.name().equals(key.name()) ? at.filter() : filter;
    }

    /** A variable that is unknown, or of another type than the column, matches no row rather than failing. */
    private Condition test(ComparisonBinder binder, Filter.Test test) {
        checkAllowed(test.operand());
        if (test.operand() instanceof Operand.Literal literal) {
            return binder.bind(test.operator(), literal.value());
        }
        if (variables.isUnknownAuth(test.operand())) {
            return Condition.FALSE;
        }
        JsonNode value = variables.value(test.operand());
        try {
            return binder.bind(overSeveral(test.operator(), value), value);
        } catch (PlinthException ofAnotherType) {
            return Condition.FALSE;
        }
    }

    /** A variable may hold one value or several: {@code team = @request.auth.teams} means any of them. */
    private static Operator overSeveral(Operator operator, JsonNode value) {
        if (operator.positive() != Operator.EQUAL && operator.positive() != Operator.IN) {
            return operator;
        }
        Operator positive = value.isArray() ? Operator.IN : Operator.EQUAL;
        return !operator.isNegative() ? positive : value.isArray() ? Operator.NOT_IN : Operator.NOT_EQUAL;
    }

    private void checkAllowed(Operand operand) {
        if (!rule
                && operand instanceof Operand.Variable variable
                && variable.source() != Operand.Variable.Source.NOW
                && !variable.equals(CALLER_ID)) {
            throw mistake(variable.spelling() + " is for rules; a filter may use @request.auth.id and @now");
        }
    }

    /** Whether a filter below a to-many relation is about all its rows together, not about one of them. */
    private static boolean speaksOfTheSet(Filter filter) {
        return switch (filter) {
            case Filter.And and -> and.parts().stream().anyMatch(FilterBinder::speaksOfTheSet);
            case Filter.Or or -> or.parts().stream().anyMatch(FilterBinder::speaksOfTheSet);
            case Filter.Not not -> speaksOfTheSet(not.filter());
            case Filter.Quantified _ -> true;
            case Filter.Test test -> isNullTest(test);
            case Filter.At _, Filter.Given _ -> false;
        };
    }

    private static boolean isNullTest(Filter.Test test) {
        return test.operator().positive() == Operator.EQUAL
                && test.operand() instanceof Operand.Literal(JsonNode value)
                && value.isNull();
    }

    /** A client that leaves out a variable sends {@code {"id": {}}}, which must not come to mean every row. */
    private static void requireOperand(String field, Filter filter) {
        if (filter instanceof Filter.And and && and.parts().isEmpty()) {
            throw mistake("The filter on \"" + field + "\" has no comparison; was a value left out?");
        }
    }

    private static boolean isOperator(Filter.At at) {
        return at.name().startsWith("_") || at.name().startsWith("$");
    }

    private static PlinthException unknownOperator(Filter.At at) {
        return mistake("There is no operator or field " + Json.excerpt(TextNode.valueOf(at.name())));
    }

    private static PlinthException mistake(String message) {
        return ErrorCode.INVALID_FILTER.because(message + ".");
    }
}
