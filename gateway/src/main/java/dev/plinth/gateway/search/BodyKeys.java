package dev.plinth.gateway.search;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.RecordId;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The keys of a JSON object that a client sent. A mistake names its key and quotes its value. Null stands for absent. */
record BodyKeys(ObjectNode json) {
    /** A key that is not known is refused, since a misspelt filter would otherwise widen the search unseen. */
    BodyKeys requireKeys(Set<String> known) {
        json.fieldNames().forEachRemaining(key -> {
            if (!known.contains(key)) {
                throw invalid(Json.excerpt(TextNode.valueOf(key)) + " is not one of "
                        + String.join(", ", new TreeSet<>(known)));
            }
        });
        return this;
    }

    boolean has(String key) {
        return json.hasNonNull(key);
    }

    @Nullable
    String text(String key) {
        if (has(key) && !json.path(key).isTextual()) {
            throw expected(key, "a string");
        }
        return json.path(key).textValue();
    }

    @Nullable
    String id(String key) {
        return RecordId.textOf(json.path(key)).orElseGet(() -> text(key));
    }

    /** A comma-separated string, or an array of strings. */
    @Nullable
    String names(String key) {
        JsonNode given = json.path(key);
        return given.isArray() && given.valueStream().allMatch(JsonNode::isTextual)
                ? given.valueStream().map(JsonNode::textValue).collect(joining(","))
                : text(key);
    }

    @Nullable
    Boolean flag(String key) {
        if (has(key) && !json.path(key).isBoolean()) {
            throw expected(key, "true or false");
        }
        return has(key) ? json.path(key).booleanValue() : null;
    }

    @Nullable
    Integer integer(String key, int lowest, int highest) {
        JsonNode given = json.path(key);
        if (has(key)
                && (!given.isIntegralNumber()
                        || !given.canConvertToInt()
                        || given.intValue() < lowest
                        || given.intValue() > highest)) {
            throw expected(
                    key, "a whole number from " + lowest + (highest == Integer.MAX_VALUE ? "" : " to " + highest));
        }
        return has(key) ? given.intValue() : null;
    }

    @Nullable
    Double number(String key, double lowest, double highest) {
        JsonNode given = json.path(key);
        if (has(key) && (!given.isNumber() || given.doubleValue() < lowest || given.doubleValue() > highest)) {
            throw expected(
                    key, highest == Double.MAX_VALUE ? "a number" : "a number from " + lowest + " to " + highest);
        }
        return has(key) ? given.doubleValue() : null;
    }

    <T> Optional<T> choice(String key, List<T> choices, Function<T, String> spelling) {
        return Optional.ofNullable(text(key))
                .map(given -> choices.stream()
                        .filter(choice -> spelling.apply(choice).equals(given))
                        .findFirst()
                        .orElseThrow(() -> expected(
                                key, "one of " + choices.stream().map(spelling).collect(joining(", ")))));
    }

    List<JsonNode> items(String key, int most) {
        JsonNode given = json.path(key);
        if (!given.isArray() || given.isEmpty() || given.size() > most) {
            throw expected(key, "an array of 1 to " + most + " items");
        }
        return given.valueStream().toList();
    }

    PlinthException expected(String key, String what) {
        JsonNode given = json.path(key);
        return invalid("\"" + key + "\" must be " + what + ", but is "
                        + (given.isMissingNode() ? "missing" : Json.excerpt(given)))
                .with("field", key);
    }

    static PlinthException invalid(String message) {
        return ErrorCode.INVALID_REQUEST.because(message + ".");
    }
}
