package dev.plinth.gateway.graphql;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Parameters;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One operation as a client sends it, whatever the transport.
 *
 * @param mayWrite false where a mutation must be refused, as over GET
 * @param size of the whole request, in bytes
 */
record GraphQlRequest(String query, @Nullable String operationName, JsonNode variables, boolean mayWrite, int size) {

    static final Parameter QUERY = Parameter.text("query").describedAs("Without it, the answer is GraphiQL.");
    static final Parameter OPERATION_NAME = Parameter.text("operationName");
    static final Parameter VARIABLES = Parameter.text("variables").describedAs("A JSON object.");

    static GraphQlRequest fromBody(Exchange exchange) {
        String type = requireNonNullElse(exchange.header("content-type"), "").toLowerCase(Locale.ROOT);
        if (!type.startsWith("application/json")) {
            throw ErrorCode.INVALID_REQUEST.because("Send the operation with Content-Type: application/json.");
        }
        return of(exchange.body().object(), true, exchange.body().bytes().length);
    }

    static GraphQlRequest fromUrl(Exchange exchange, Limits limits) {
        Parameters parameters = exchange.parameters();
        ObjectNode given = Json.object()
                .put("query", parameters.text(QUERY))
                .put("operationName", parameters.text(OPERATION_NAME));
        for (String name : List.of(VARIABLES.name(), "extensions")) {
            String json = parameters.text(name);
            if (json != null && !json.isBlank()) {
                given.set(name, Json.parseInput(json, limits.jsonDepth()));
            }
        }
        return of(given, false, exchange.context().request().uri().length());
    }

    static GraphQlRequest of(JsonNode given, boolean mayWrite, int size) {
        if (!given.path("query").isTextual()) {
            throw ErrorCode.INVALID_REQUEST.because("The request needs \"query\", a GraphQL document as a string.");
        }
        optional(given, "extensions", JsonNode::isObject, "an object");
        String name = optional(given, "operationName", JsonNode::isTextual, "a string")
                .asText("");
        return new GraphQlRequest(
                given.path("query").textValue(),
                name.isEmpty() ? null : name,
                optional(given, "variables", JsonNode::isObject, "an object"),
                mayWrite,
                size);
    }

    /** A variable that was not sent has no entry; one sent as null has. Fractions are {@link BigDecimal}s. */
    Map<String, Object> variableValues() {
        Map<String, Object> values = new HashMap<>();
        variables
                .properties()
                .forEach(entry -> values.put(entry.getKey(), Json.MAPPER.convertValue(entry.getValue(), Object.class)));
        return values;
    }

    private static JsonNode optional(JsonNode given, String name, Predicate<JsonNode> fits, String expected) {
        if (given.hasNonNull(name) && !fits.test(given.get(name))) {
            throw ErrorCode.INVALID_REQUEST.because("\"" + name + "\" must be " + expected + " or null.");
        }
        return given.path(name);
    }
}
