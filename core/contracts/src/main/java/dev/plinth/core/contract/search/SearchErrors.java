package dev.plinth.core.contract.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.json.Json;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The refusals that the routes of search were released with: always {@code INVALID_REQUEST}, with the value quoted. */
public class SearchErrors implements FormErrors {
    public static final FormErrors INSTANCE = new SearchErrors();

    /** For an object that a body may hold in place of a simpler value. */
    public static <T extends Record> T bind(ObjectNode json, Class<T> type) {
        return RecordBinder.bind(new Form(json, INSTANCE), type);
    }

    /** @param given null when the key is missing */
    public static PlinthException expected(String key, String what, @Nullable JsonNode given) {
        String found = given == null || given.isMissingNode() ? "missing" : Json.excerpt(given);
        return refusal("\"" + key + "\" must be " + what + ", but is " + found).with("field", key);
    }

    public static PlinthException refusal(String message) {
        return ErrorCode.INVALID_REQUEST.because(message + ".");
    }

    @Override
    public PlinthException unknownKey(String key, List<String> known) {
        return refusal(
                Json.excerpt(TextNode.valueOf(key)) + " is not one of " + String.join(", ", new TreeSet<>(known)));
    }

    @Override
    public PlinthException missing(String key, String expected, JsonNode given) {
        return expected(key, expected, given);
    }

    @Override
    public PlinthException invalid(String key, String expected, JsonNode given) {
        return expected(key, expected, given);
    }

    @Override
    public String textNoun() {
        return "a string";
    }
}
