package dev.plinth.core.filter;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.json.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A filter as it was written, in either form, before any schema is consulted. {@code author.name = 'x'} and
 * {@code {"author":{"name":"x"}}} are both {@code At(author, At(name, Test(=, "x")))}.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
public sealed interface Filter {
    Filter EVERYTHING = new And(List.of());

    record And(List<Filter> parts) implements Filter {}

    record Or(List<Filter> parts) implements Filter {}

    record Not(Filter filter) implements Filter {}

    /** Moves to a column, a relation, or a key inside a JSON column. */
    record At(String name, Filter filter) implements Filter {}

    /** Says how many rows of the relation just moved to must match; without it, some. */
    record Quantified(Quantifier quantifier, Filter filter) implements Filter {}

    /** Compares the field just moved to. */
    record Test(Operator operator, Operand operand) implements Filter {}

    /** Compares something about the request, which is the same for every row. */
    record Given(Operand.Variable variable, Operator operator, Operand operand) implements Filter {}

    enum Quantifier {
        SOME,
        EVERY,
        NONE
    }

    static Filter and(Filter... parts) {
        return new And(List.of(parts));
    }

    static Filter at(List<String> path, Filter filter) {
        return path.isEmpty() ? filter : new At(path.getFirst(), at(path.subList(1, path.size()), filter));
    }

    /** A comparison built in code; the value is anything that Jackson writes, or null. */
    static Filter where(String field, Operator operator, @Nullable Object value) {
        return new At(
                field,
                new Test(operator, new Operand.Literal(value == null ? NullNode.getInstance() : Json.tree(value))));
    }
}
