package dev.plinth.gateway.functions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Exchange;
import io.vertx.core.http.HttpServerRequest;
import java.util.Locale;
import java.util.Set;

/** Describes a request for the script or extension that answers it. */
final class HttpCalls {
    private static final Set<String> CREDENTIALS = Set.of("authorization", "proxy-authorization", "cookie");

    private HttpCalls() {}

    static ScriptsContract.HttpCall of(Exchange exchange, String path) {
        HttpServerRequest request = exchange.context().request();
        ObjectNode query = Json.object();
        exchange.parameters()
                .all()
                .forEach((name, values) -> query.set(name, Json.tree(values.size() == 1 ? values.getFirst() : values)));
        ObjectNode headers = Json.object();
        for (String name : request.headers().names()) {
            headers.put(
                    name.toLowerCase(Locale.ROOT),
                    String.join(", ", request.headers().getAll(name)));
        }
        return new ScriptsContract.HttpCall(
                exchange.scope(), request.method().name(), path, query, headers.remove(CREDENTIALS), body(exchange));
    }

    /** Command-line clients label JSON as a form, so what begins like JSON is read as JSON unless it says it is text. */
    private static JsonNode body(Exchange exchange) {
        byte[] bytes = exchange.body().bytes();
        if (bytes.length == 0) {
            return NullNode.getInstance();
        }
        String type = requireNonNullElse(exchange.header("content-type"), "").toLowerCase(Locale.ROOT);
        boolean isJson = type.contains("json") || (!type.startsWith("text/") && (bytes[0] == '{' || bytes[0] == '['));
        if (!isJson) {
            return TextNode.valueOf(new String(bytes, UTF_8));
        }
        return exchange.body().json().isMissingNode()
                ? NullNode.getInstance()
                : exchange.body().json();
    }
}
