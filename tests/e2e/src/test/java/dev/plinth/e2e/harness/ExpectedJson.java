package dev.plinth.e2e.harness;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Compares an answer with what is expected. An array must have exactly the expected items, and numbers are compared by
 * value. {@code "~text"} matches a string that contains the text, and {@code "(absent)"} no key at all. For a value that
 * differs from run to run there are {@code "(time)"}, {@code "(uuid)"}, {@code "(text)"} and {@code "(number)"}.
 */
public enum ExpectedJson {
    /** An object has no key but the expected ones, so that a leaked field fails. */
    WHOLE,

    /** An object may have more keys. It is for what an earlier release expected. */
    PARTIAL;

    private static final Map<String, Predicate<JsonNode>> PLACEHOLDERS = Map.of(
            "(absent)", JsonNode::isMissingNode,
            "(time)", text("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z"),
            "(uuid)", text("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"),
            "(text)", text("(?s).+"),
            "(number)", JsonNode::isNumber);

    /** Where the first difference lies, if there is one. */
    public Optional<String> difference(String path, JsonNode expected, JsonNode actual) {
        if (expected.isObject() && actual.isObject()) {
            Stream<String> wrong = expected.propertyStream()
                    .flatMap(field ->
                            difference(path + "/" + field.getKey(), field.getValue(), actual.path(field.getKey()))
                                    .stream());
            Stream<String> unexpected = actual.propertyStream()
                    .filter(field -> this == WHOLE && !expected.has(field.getKey()))
                    .map(field -> path + "/" + field.getKey() + " should be absent");
            return Stream.concat(wrong, unexpected).findFirst();
        }
        if (expected.isArray() && actual.isArray() && expected.size() == actual.size()) {
            return IntStream.range(0, expected.size())
                    .boxed()
                    .flatMap(index -> difference(path + "/" + index, expected.get(index), actual.get(index)).stream())
                    .findFirst();
        }
        return same(expected, actual) ? Optional.empty() : Optional.of(path + " should be " + expected);
    }

    private static boolean same(JsonNode expected, JsonNode actual) {
        if (expected.isNumber() && actual.isNumber()) {
            return expected.decimalValue().compareTo(actual.decimalValue()) == 0;
        }
        if (!expected.isTextual()) {
            return expected.equals(actual);
        }
        String text = expected.textValue();
        return text.startsWith("~")
                ? actual.isTextual() && actual.textValue().contains(text.substring(1))
                : PLACEHOLDERS.getOrDefault(text, expected::equals).test(actual);
    }

    private static Predicate<JsonNode> text(String pattern) {
        return value -> value.isTextual() && value.textValue().matches(pattern);
    }
}
