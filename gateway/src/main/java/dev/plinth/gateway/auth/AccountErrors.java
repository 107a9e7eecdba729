package dev.plinth.gateway.auth;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.body.RequestBody;
import java.util.List;

/** The refusals that the routes of accounts were released with. They quote no value, since one may be a secret. */
final class AccountErrors implements FormErrors {
    static final FormErrors INSTANCE = new AccountErrors();

    private AccountErrors() {}

    /** A body with these refusals. No body at all counts as an empty object. */
    static <T extends Record> RequestBody<T> body(Class<T> type) {
        return RequestBody.of(type, INSTANCE).orEmpty();
    }

    @Override
    public PlinthException unknownKey(String key, List<String> known) {
        return ErrorCode.UNKNOWN_FIELD
                .because("This request takes no " + Json.excerpt(TextNode.valueOf(key)) + ", only "
                        + String.join(", ", known) + ".")
                .with("field", key);
    }

    @Override
    public PlinthException missing(String key, String expected, JsonNode given) {
        return ErrorCode.INVALID_REQUEST
                .because("The body needs \"" + key + "\".")
                .with("field", key);
    }
}
