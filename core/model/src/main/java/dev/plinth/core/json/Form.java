package dev.plinth.core.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** An object that a user sent, read key by key. A mistake names its key. A key that is null counts as absent. */
public record Form(ObjectNode json, FormErrors errors) {
    public Form(ObjectNode json) {
        this(json, FormErrors.STANDARD);
    }

    /** @param known in the order in which a refusal lists them */
    public Form allowing(List<String> known) {
        json.fieldNames().forEachRemaining(key -> {
            if (!known.contains(key)) {
                throw errors.unknownKey(key, known);
            }
        });
        return this;
    }

    /** This form, with the keys that it leaves out taken from a record. */
    public Form over(Record others) {
        return new Form(((ObjectNode) Json.tree(others)).setAll(json), errors);
    }

    public Optional<JsonNode> value(String key) {
        return Optional.ofNullable(json.get(key)).filter(value -> !value.isNull());
    }

    /** Any string, even a blank one, or one that no database can store. */
    public Optional<String> anyText(String key) {
        return checked(key, JsonNode::isTextual, errors.textNoun()).map(JsonNode::textValue);
    }

    /** A blank text counts as absent too. */
    public Optional<String> optionalText(String key) {
        return checked(key, value -> value.isTextual() && isStorable(value.textValue()), errors.textNoun())
                .map(JsonNode::textValue)
                .filter(text -> !text.isBlank());
    }

    public String text(String key) {
        return optionalText(key).orElseThrow(() -> missing(key, errors.textNoun()));
    }

    /** A text that can stand in a path. */
    public String name(String key) {
        String name = text(key);
        if (!name.matches("(?U)(?!\\.+$)[^/\\p{Cntrl}]{1,100}")) {
            throw mistake(key, "must have at most 100 characters, not only dots, and no slash or line break");
        }
        return name;
    }

    public Optional<String> choice(String key, List<String> choices) {
        Optional<String> given = anyText(key);
        if (given.isPresent() && !choices.contains(given.get())) {
            throw invalid(key, "one of " + String.join(", ", choices));
        }
        return given;
    }

    public boolean flag(String key, boolean fallback) {
        return checked(key, JsonNode::isBoolean, "true or false")
                .map(JsonNode::booleanValue)
                .orElse(fallback);
    }

    public int integer(String key, int fallback, int lowest, int highest) {
        Predicate<JsonNode> fits = value -> value.isIntegralNumber()
                && value.canConvertToInt()
                && value.intValue() >= lowest
                && value.intValue() <= highest;
        return checked(
                        key,
                        fits,
                        "a whole number from " + lowest + (highest == Integer.MAX_VALUE ? "" : " to " + highest))
                .map(JsonNode::intValue)
                .orElse(fallback);
    }

    /** An array that must be there, with at least one item. */
    public List<JsonNode> items(String key, int most) {
        String expected = "an array of 1 to " + most + " items";
        return checked(key, value -> value.isArray() && !value.isEmpty() && value.size() <= most, expected)
                .orElseThrow(() -> missing(key, expected))
                .valueStream()
                .toList();
    }

    /** The value, unless it is absent. One that does not fit is refused as not being what is expected. */
    public Optional<JsonNode> checked(String key, Predicate<JsonNode> fits, String expected) {
        Optional<JsonNode> given = value(key);
        if (given.isPresent() && !fits.test(given.get())) {
            throw invalid(key, expected);
        }
        return given;
    }

    public PlinthException missing(String key, String expected) {
        return errors.missing(key, expected, json.path(key));
    }

    public PlinthException invalid(String key, String expected) {
        return errors.invalid(key, expected, json.path(key));
    }

    /** Quotes no value, since one may be a secret. */
    public static PlinthException mistake(String key, String problem) {
        return ErrorCode.INVALID_VALUE
                .because("\"" + key + "\" " + problem + ".")
                .with("field", key);
    }

    private static boolean isStorable(String text) {
        return text.indexOf(0) < 0 && UTF_8.newEncoder().canEncode(text);
    }
}
