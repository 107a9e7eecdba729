package dev.plinth.gateway.realtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One message of the realtime protocol, as a client sent it. */
record ClientMessage(Form form) {
    /** The refusals that the protocol was released with. */
    private static final FormErrors ERRORS = new FormErrors() {
        @Override
        public PlinthException unknownKey(String key, List<String> known) {
            return ErrorCode.INVALID_REQUEST.because("The message has no key " + Json.excerpt(TextNode.valueOf(key))
                    + "; it takes " + String.join(", ", known) + ".");
        }

        @Override
        public PlinthException missing(String key, String expected, JsonNode given) {
            return ErrorCode.INVALID_REQUEST.because("The message needs \"" + key + "\".");
        }

        @Override
        public PlinthException invalid(String key, String expected, JsonNode given) {
            return ErrorCode.INVALID_REQUEST.because("\"" + key + "\" must be " + expected + ".");
        }
    };

    /** JSON that is not an object has no keys. */
    static ClientMessage of(JsonNode json) {
        return new ClientMessage(new Form(json instanceof ObjectNode object ? object : Json.object(), ERRORS));
    }

    ObjectNode json() {
        return form.json();
    }

    String required(String key) {
        return text(key).orElseThrow(() -> form.missing(key, "a string"));
    }

    @Nullable
    String optional(String key) {
        return text(key).orElse(null);
    }

    /** The client's {@code ref}, which an answer repeats so that the client can match it to its request. */
    ObjectNode reference() {
        return json().has("ref") ? Json.object().set("ref", json().get("ref")) : Json.object();
    }

    /** What the message is about, to repeat in an answer to it. */
    ObjectNode subject() {
        ObjectNode subject = reference();
        Stream.of("collection", "group", "subscription")
                .filter(key -> json().path(key).isTextual())
                .forEach(key -> subject.set(key, json().get(key)));
        return subject;
    }

    /** A number stands for its text, since an id may be either. */
    private Optional<String> text(String key) {
        return form.checked(key, value -> value.isTextual() || value.isNumber(), "a string")
                .map(JsonNode::asText);
    }
}
