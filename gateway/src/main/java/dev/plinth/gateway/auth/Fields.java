package dev.plinth.gateway.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Exchange;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON body of named text values. */
final class Fields {
    private final ObjectNode body;

    Fields(ObjectNode body) {
        this.body = body;
    }

    /** Refuses any other key, which would otherwise be ignored. An empty body has no keys. */
    static Fields only(Exchange exchange, String... names) {
        ObjectNode body = exchange.body().objectOrEmpty();
        body.propertyStream()
                .map(Map.Entry::getKey)
                .filter(key -> !List.of(names).contains(key))
                .findFirst()
                .ifPresent(key -> {
                    throw ErrorCode.UNKNOWN_FIELD
                            .because("This request takes no " + Json.excerpt(TextNode.valueOf(key)) + ", only "
                                    + String.join(", ", names) + ".")
                            .with("field", key);
                });
        return new Fields(body);
    }

    String required(String name) {
        String text = optional(name);
        if (text == null) {
            throw ErrorCode.INVALID_REQUEST
                    .because("The body needs \"" + name + "\".")
                    .with("field", name);
        }
        return text;
    }

    @Nullable
    String optional(String name) {
        if (body.hasNonNull(name) && !body.get(name).isTextual()) {
            throw ErrorCode.INVALID_VALUE
                    .because("\"" + name + "\" must be text.")
                    .with("field", name);
        }
        return body.path(name).textValue();
    }
}
