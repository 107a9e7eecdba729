package dev.plinth.gateway.realtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One message of the realtime protocol, as a client sent it. */
record ClientMessage(JsonNode json) {
    String required(String key) {
        String text = optional(key);
        if (text == null) {
            throw ErrorCode.INVALID_REQUEST.because("The message needs \"" + key + "\".");
        }
        return text;
    }

    /** A number stands for its text, since an id may be either. */
    @Nullable
    String optional(String key) {
        JsonNode value = json.path(key);
        if (value.isContainerNode() || value.isBoolean()) {
            throw ErrorCode.INVALID_REQUEST.because("\"" + key + "\" must be a string.");
        }
        return value.isMissingNode() || value.isNull() ? null : value.asText();
    }

    boolean flag(String key) {
        if (json.hasNonNull(key) && !json.get(key).isBoolean()) {
            throw ErrorCode.INVALID_REQUEST.because("\"" + key + "\" must be true or false.");
        }
        return json.path(key).asBoolean();
    }

    int count(String key, int fallback, int highest) {
        JsonNode value = json.path(key);
        if (json.hasNonNull(key) && (!value.isInt() || value.intValue() < 1 || value.intValue() > highest)) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "\"" + key + "\" must be a whole number from 1 to " + highest + ".");
        }
        return value.asInt(fallback);
    }

    /** A misspelt key would otherwise leave a subscription wider than was meant. */
    void allowOnly(List<String> keys) {
        json.fieldNames().forEachRemaining(key -> {
            if (!keys.contains(key)) {
                throw ErrorCode.INVALID_REQUEST.because("The message has no key " + Json.excerpt(TextNode.valueOf(key))
                        + "; it takes " + String.join(", ", keys) + ".");
            }
        });
    }

    /** The client's own mark, by which it tells what an answer belongs to. */
    ObjectNode reference() {
        return json.has("ref") ? Json.object().set("ref", json.get("ref")) : Json.object();
    }

    /** What the message is about, to repeat in an answer to it. */
    ObjectNode subject() {
        ObjectNode subject = reference();
        Stream.of("collection", "group", "subscription")
                .filter(key -> json.path(key).isTextual())
                .forEach(key -> subject.set(key, json.get(key)));
        return subject;
    }
}
