package dev.plinth.langchain4j;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.langchain4j.store.embedding.filter.Filter;
import dev.langchain4j.store.embedding.filter.comparison.ContainsString;
import dev.langchain4j.store.embedding.filter.comparison.IsEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThan;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsIn;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThan;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotIn;
import dev.langchain4j.store.embedding.filter.logical.And;
import dev.langchain4j.store.embedding.filter.logical.Not;
import dev.langchain4j.store.embedding.filter.logical.Or;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A LangChain4j filter in Plinth's JSON form. Plinth's "contains" ignores case and accents, which LangChain4j's does
 * not, so for a filter with one the server is asked for a wider set, which is then narrowed here.
 */
final class MetadataFilter implements Predicate<JsonNode> {
    private final @Nullable Filter filter;
    private final JsonNode json;
    private boolean exact = true;

    /** @param filter null for every record */
    MetadataFilter(@Nullable Filter filter) {
        this.filter = filter;
        this.json = filter == null ? everything() : translate(filter, false);
    }

    /** Matches every record that the filter does, and perhaps more. */
    JsonNode json() {
        return json;
    }

    /** Whether a record that the server found really matches. */
    @Override
    public boolean test(JsonNode record) {
        return exact || filter == null || filter.test(Segments.metadata(record));
    }

    /** Negation is carried down to the comparisons, where it is known whether a wider match is harmless. */
    private JsonNode translate(Filter part, boolean negated) {
        if (part instanceof Not not) {
            return translate(not.expression(), !negated);
        }
        if (part instanceof And and) {
            return join(negated ? "_or" : "_and", translate(and.left(), negated), translate(and.right(), negated));
        }
        if (part instanceof Or or) {
            return join(negated ? "_and" : "_or", translate(or.left(), negated), translate(or.right(), negated));
        }
        if (part instanceof ContainsString contains) {
            exact = false;
            return negated ? everything() : test(contains.key(), "_contains", contains.comparisonValue());
        }
        return negated ? ServerApi.JSON.createObjectNode().set("_not", comparison(part)) : comparison(part);
    }

    private static JsonNode comparison(Filter part) {
        if (part instanceof IsEqualTo is) {
            return test(is.key(), "_eq", is.comparisonValue());
        }
        if (part instanceof IsNotEqualTo is) {
            return test(is.key(), "_neq", is.comparisonValue());
        }
        if (part instanceof IsGreaterThan is) {
            return test(is.key(), "_gt", is.comparisonValue());
        }
        if (part instanceof IsGreaterThanOrEqualTo is) {
            return test(is.key(), "_gte", is.comparisonValue());
        }
        if (part instanceof IsLessThan is) {
            return test(is.key(), "_lt", is.comparisonValue());
        }
        if (part instanceof IsLessThanOrEqualTo is) {
            return test(is.key(), "_lte", is.comparisonValue());
        }
        if (part instanceof IsIn is) {
            return test(is.key(), "_in", is.comparisonValues());
        }
        if (part instanceof IsNotIn is) {
            return test(is.key(), "_nin", is.comparisonValues());
        }
        throw new UnsupportedOperationException(
                "Plinth cannot run a filter of " + part.getClass().getName() + ".");
    }

    /** In backticks, a key is a name whatever it holds. */
    private static JsonNode test(String key, String operator, Object value) {
        ObjectNode test = ServerApi.JSON.createObjectNode();
        test.putObject("metadata.`" + key.replace("`", "``") + "`").set(operator, Segments.json(key, value));
        return test;
    }

    /** LangChain4j joins two at a time, so a long chain is flattened to stay within the server's depth. */
    private static JsonNode join(String connective, JsonNode left, JsonNode right) {
        ObjectNode joined = ServerApi.JSON.createObjectNode();
        for (JsonNode side : List.of(left, right)) {
            Iterable<JsonNode> parts = side.has(connective) ? side.get(connective) : List.of(side);
            parts.forEach(joined.withArrayProperty(connective)::add);
        }
        return joined;
    }

    private static JsonNode everything() {
        return ServerApi.JSON.createObjectNode();
    }
}
