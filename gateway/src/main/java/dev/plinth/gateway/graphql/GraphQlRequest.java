package dev.plinth.gateway.graphql;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.FormErrors;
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

    private static final FormErrors ERRORS = FormErrors.byKey(key -> switch (key) {
        case "query" -> "The request needs \"query\", a GraphQL document as a string.";
        case "operationName" -> "\"operationName\" must be a string or null.";
        default -> "\"" + key + "\" must be an object or null.";
    });

    /** The JSON of a request, in a body, in a socket's message, or spread over a query string. */
    @Examples("{\"query\": \"{ __typename }\"}")
    @OtherKeys
    record GraphQlOperation(
            String query,
            @Doc("Not read.") @OrNull @Nullable ObjectNode extensions,
            @OrNull @Nullable String operationName,
            @OrNull @Nullable ObjectNode variables) {}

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
        GraphQlOperation operation = RecordBinder.bind(
                new Form(given instanceof ObjectNode object ? object : Json.object(), ERRORS), GraphQlOperation.class);
        String name = operation.operationName();
        return new GraphQlRequest(
                operation.query(),
                "".equals(name) ? null : name,
                requireNonNullElse(operation.variables(), Json.object()),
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
}
