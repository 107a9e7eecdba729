package dev.plinth.e2e.harness;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Compares an answer with what is expected. An object may have more keys than are expected; an array must have
 * exactly the items. {@code "~text"} matches a string that contains the text, and {@code "(absent)"} no key at all.
 */
public final class ExpectedJson {
    private ExpectedJson() {}

    /** Where the first difference lies, if there is one. */
    public static Optional<String> difference(String path, JsonNode expected, JsonNode actual) {
        if (expected.isObject() && actual.isObject()) {
            return expected.propertyStream()
                    .flatMap(field ->
                            difference(path + "/" + field.getKey(), field.getValue(), actual.path(field.getKey()))
                                    .stream())
                    .findFirst();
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
        if (expected.isTextual() && expected.textValue().startsWith("~")) {
            return actual.isTextual()
                    && actual.textValue().contains(expected.textValue().substring(1));
        }
        return "(absent)".equals(expected.textValue()) ? actual.isMissingNode() : expected.equals(actual);
    }
}
