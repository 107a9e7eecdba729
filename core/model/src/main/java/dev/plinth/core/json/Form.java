package dev.plinth.core.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.List;
import java.util.Optional;

/** An object that a user sent, read key by key. A mistake names its key. A key that is null counts as absent. */
public record Form(ObjectNode json) {
    /** @param known in the order in which a refusal lists them */
    public Form allowing(List<String> known) {
        json.fieldNames().forEachRemaining(key -> {
            if (!known.contains(key)) {
                throw ErrorCode.UNKNOWN_FIELD
                        .because(Json.excerpt(TextNode.valueOf(key)) + " is not known here. The keys are "
                                + String.join(", ", known) + ".")
                        .with("field", key);
            }
        });
        return this;
    }

    /** This form, with the keys that it leaves out taken from another object. */
    public Form over(ObjectNode others) {
        return new Form(others.deepCopy().setAll(json));
    }

    public Optional<JsonNode> value(String key) {
        return Optional.ofNullable(json.get(key)).filter(value -> !value.isNull());
    }

    /** A blank text counts as absent too. */
    public Optional<String> optionalText(String key) {
        return value(key)
                .map(value -> {
                    if (!value.isTextual() || !isStorable(value.textValue())) {
                        throw mistake(key, "must be text");
                    }
                    return value.textValue();
                })
                .filter(text -> !text.isBlank());
    }

    public String text(String key) {
        return optionalText(key).orElseThrow(() -> mistake(key, "is required"));
    }

    /** A text that can stand in a path. */
    public String name(String key) {
        String name = text(key);
        if (!name.matches("(?U)(?!\\.+$)[^/\\p{Cntrl}]{1,100}")) {
            throw mistake(key, "must have at most 100 characters, not only dots, and no slash or line break");
        }
        return name;
    }

    public boolean flag(String key, boolean fallback) {
        JsonNode value = value(key).orElse(BooleanNode.valueOf(fallback));
        if (!value.isBoolean()) {
            throw mistake(key, "must be true or false");
        }
        return value.booleanValue();
    }

    public int integer(String key, int fallback, int lowest, int highest) {
        JsonNode value = value(key).orElse(IntNode.valueOf(fallback));
        if (!value.isIntegralNumber()
                || !value.canConvertToInt()
                || value.intValue() < lowest
                || value.intValue() > highest) {
            throw mistake(key, "must be a whole number from " + lowest + " to " + highest);
        }
        return value.intValue();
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
