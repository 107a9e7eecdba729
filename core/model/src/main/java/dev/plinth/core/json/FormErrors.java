package dev.plinth.core.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The codes and the wording with which a {@link Form} refuses. New code takes {@link #STANDARD}. Some routes were
 * released with other codes, which clients may rely on, and override these methods to keep them.
 */
public interface FormErrors {
    /** Quotes no value, since one may be a secret. */
    FormErrors STANDARD = new FormErrors() {};

    default PlinthException unknownKey(String key, List<String> known) {
        return ErrorCode.UNKNOWN_FIELD
                .because(Json.excerpt(TextNode.valueOf(key)) + " is not known here. The keys are "
                        + String.join(", ", known) + ".")
                .with("field", key);
    }

    /**
     * @param expected such as "true or false"
     * @param given a null node or a missing node
     */
    default PlinthException missing(String key, String expected, JsonNode given) {
        return Form.mistake(key, "is required");
    }

    default PlinthException invalid(String key, String expected, JsonNode given) {
        return Form.mistake(key, "must be " + expected);
    }

    /** What a refusal calls a JSON string. */
    default String textNoun() {
        return "text";
    }

    /** For a route that was released with {@code INVALID_REQUEST} and one message for each key, whatever the mistake. */
    static FormErrors byKey(UnaryOperator<String> message) {
        return new FormErrors() {
            @Override
            public PlinthException missing(String key, String expected, JsonNode given) {
                return invalid(key, expected, given);
            }

            @Override
            public PlinthException invalid(String key, String expected, JsonNode given) {
                return ErrorCode.INVALID_REQUEST.because(message.apply(key));
            }
        };
    }
}
