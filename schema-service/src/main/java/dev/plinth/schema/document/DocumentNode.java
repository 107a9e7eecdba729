package dev.plinth.schema.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A part of a document that a user wrote, which knows its own place so that a mistake can name it.
 *
 * @param warnings where the whole document's warnings go
 */
public record DocumentNode(JsonNode json, String path, Consumer<String> warnings) {
    public static DocumentNode of(JsonNode json, Consumer<String> warnings) {
        return new DocumentNode(json, "$", warnings);
    }

    public DocumentNode get(String key) {
        return new DocumentNode(object().path(key), path + "." + key, warnings);
    }

    /** Whether the key is given, even as null. */
    public boolean has(String key) {
        return object().has(key);
    }

    public boolean isAbsent() {
        return json.isMissingNode() || json.isNull();
    }

    /** Other content for the same place. */
    public DocumentNode replacedBy(JsonNode other) {
        return new DocumentNode(other, path, warnings);
    }

    /** This object, with the keys that it leaves out taken from another. */
    public DocumentNode over(ObjectNode others) {
        return replacedBy(others.deepCopy().setAll(object()));
    }

    public ObjectNode object() {
        if (json instanceof ObjectNode object) {
            return object;
        }
        throw expected("an object");
    }

    /** None when absent. */
    public List<String> keys() {
        return isAbsent()
                ? List.of()
                : object().propertyStream().map(Map.Entry::getKey).toList();
    }

    /** None when absent. */
    public List<DocumentNode> items() {
        if (!isAbsent() && !json.isArray()) {
            throw expected("an array");
        }
        return IntStream.range(0, json.size())
                .mapToObj(index -> new DocumentNode(json.get(index), path + "[" + index + "]", warnings))
                .toList();
    }

    public List<String> texts() {
        return items().stream().map(DocumentNode::text).toList();
    }

    public String text() {
        if (!json.isTextual()
                || json.textValue().indexOf(0) >= 0
                || !UTF_8.newEncoder().canEncode(json.textValue())) {
            throw expected("text");
        }
        return json.textValue();
    }

    public @Nullable String textOrNull() {
        return isAbsent() ? null : text();
    }

    public String textOr(String fallback) {
        return isAbsent() ? fallback : text();
    }

    /** A filter in either form, as text. */
    public @Nullable String filterOrNull() {
        return json.isObject() ? json.toString() : textOrNull();
    }

    public boolean flag(boolean fallback) {
        if (!isAbsent() && !json.isBoolean()) {
            throw expected("true or false");
        }
        return isAbsent() ? fallback : json.booleanValue();
    }

    public @Nullable Integer integerOrNull(int lowest, int highest) {
        if (isAbsent()) {
            return null;
        }
        if (!json.isIntegralNumber()
                || !json.canConvertToInt()
                || json.intValue() < lowest
                || json.intValue() > highest) {
            throw expected("a whole number from " + lowest + " to " + highest);
        }
        return json.intValue();
    }

    public @Nullable BigDecimal numberOrNull() {
        if (!isAbsent()
                && (!json.isNumber() || Math.abs((long) json.decimalValue().scale()) > 1_000)) {
            throw expected("a number");
        }
        return isAbsent() ? null : json.decimalValue();
    }

    public void warnOfKeysBeyond(Set<String> known) {
        keys().stream()
                .filter(key -> !known.contains(key))
                .forEach(key -> get(key).warn("this key is not known here, and has no effect"));
    }

    public void warn(String message) {
        warnings.accept(path + ": " + message + ".");
    }

    public PlinthException expected(String what) {
        return mistake("must be " + what + ", but is " + (json.isMissingNode() ? "missing" : Json.excerpt(json)));
    }

    public PlinthException mistake(String message) {
        return ErrorCode.INVALID_SCHEMA.because(path + ": " + message + ".").with("path", path);
    }
}
