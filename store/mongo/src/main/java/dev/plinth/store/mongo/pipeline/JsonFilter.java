package dev.plinth.store.mongo.pipeline;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.store.mongo.document.Decimals;
import dev.plinth.store.mongo.document.JsonValues;
import dev.plinth.store.mongo.document.MongoNames;
import java.util.Arrays;
import java.util.List;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/**
 * A test inside a JSON column, as an expression. A dotted path in a query would not do: it looks into every item of
 * any array that it meets.
 */
final class JsonFilter {
    private static final String VALUE = "$$value";

    private JsonFilter() {}

    static Document of(String field, List<String> path, JsonPredicate test) {
        Object subject = test instanceof JsonPredicate.Text
                ? operator("$ifNull", "$" + MongoNames.folded(field), "$" + field)
                : "$" + field;
        for (String name : path) {
            subject = let(subject, child(name));
        }
        return new Document("$expr", let(subject, test(test)));
    }

    static Document operator(String name, @Nullable Object... arguments) {
        return new Document(name, Arrays.asList(arguments));
    }

    private static Document child(String name) {
        Object item = name.matches("\\d{1,9}") ? operator("$arrayElemAt", VALUE, Integer.parseInt(name)) : null;
        return operator("$cond", operator("$isArray", VALUE), item, VALUE + "." + MongoNames.escape(name));
    }

    private static Document test(JsonPredicate test) {
        return switch (test) {
            case JsonPredicate.Absent _ -> operator("$in", operator("$type", VALUE), List.of("missing", "null"));
            case JsonPredicate.OneOf oneOf ->
                operator(
                        "$in",
                        VALUE,
                        literal(oneOf.values().stream().map(JsonValues::encode).toList()));
            case JsonPredicate.Ordered(Comparison comparison, JsonNode bound)
            when bound.isNumber() ->
                when(
                        operator("$isNumber", VALUE),
                        operator(
                                FilterStages.symbol(comparison),
                                VALUE,
                                Decimals.bound(bound.decimalValue(), comparison)));
            case JsonPredicate.Ordered(Comparison comparison, JsonNode bound) ->
                when(isText(), operator(FilterStages.symbol(comparison), VALUE, literal(bound.textValue())));
            case JsonPredicate.Text text ->
                when(
                        isText(),
                        new Document(
                                "$regexMatch",
                                new Document("input", VALUE)
                                        .append("regex", TextPattern.of(text.match()))
                                        .append("options", "i")));
        };
    }

    private static Document isText() {
        return operator("$eq", operator("$type", VALUE), "string");
    }

    /** Unlike {@code $and}, this is sure to leave the test alone where it would be an error. */
    private static Document when(Document ofItsType, Document test) {
        return operator("$cond", ofItsType, test, false);
    }

    private static Document let(Object value, Document expression) {
        return new Document("$let", new Document("vars", new Document("value", value)).append("in", expression));
    }

    private static Document literal(Object value) {
        return new Document("$literal", value);
    }
}
