package dev.plinth.gateway.functions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Exchange;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Describes a request for the script or extension that answers it. */
final class HttpCalls {
    private static final Set<String> CREDENTIALS = Set.of("authorization", "proxy-authorization", "cookie");
    private static final Pattern MEANT_AS_JSON =
            Pattern.compile("(|[^;]*[/+]json|application/x-www-form-urlencoded) *(;.*)?");

    private HttpCalls() {}

    static ScriptsContract.HttpCall of(Exchange exchange, String path) {
        return of(
                exchange,
                path,
                json(exchange)
                        .orElseGet(() ->
                                TextNode.valueOf(new String(exchange.body().bytes(), UTF_8))));
    }

    /** @param publicUrl takes the place of the request's own scheme and host */
    static ScriptsContract.RouteCall ofRoute(
            Exchange exchange, RouteDefinition route, Map<String, String> params, Optional<String> publicUrl) {
        HttpServerRequest request = exchange.context().request();
        HostAndPort host = request.authority();
        String origin = publicUrl.orElseGet(
                () -> request.scheme() + "://" + (host == null || host.host().isEmpty() ? "localhost" : host));
        Optional<JsonNode> json = json(exchange);
        return new ScriptsContract.RouteCall(
                route,
                params,
                of(exchange, route.path(), json.orElse(NullNode.getInstance())),
                origin + request.path() + (request.query() == null ? "" : "?" + request.query()),
                exchange.body().bytes(),
                json.isEmpty());
    }

    private static ScriptsContract.HttpCall of(Exchange exchange, String path, JsonNode body) {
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
                exchange.scope(), request.method().name(), path, query, headers.remove(CREDENTIALS), body);
    }

    /**
     * Command-line clients label JSON as a form, so what begins like JSON is read as JSON unless it says it is text. If
     * it then is not JSON, it is refused, unless it has a type of its own, such as {@code application/x-ndjson}.
     */
    private static Optional<JsonNode> json(Exchange exchange) {
        byte[] bytes = exchange.body().bytes();
        if (bytes.length == 0) {
            return Optional.of(NullNode.getInstance());
        }
        String type = requireNonNullElse(exchange.header("content-type"), "").toLowerCase(Locale.ROOT);
        if (!type.contains("json") && (type.startsWith("text/") || (bytes[0] != '{' && bytes[0] != '['))) {
            return Optional.empty();
        }
        try {
            JsonNode json = exchange.body().json();
            return Optional.of(json.isMissingNode() ? NullNode.getInstance() : json);
        } catch (PlinthException malformed) {
            if (MEANT_AS_JSON.matcher(type).matches()) {
                throw malformed;
            }
            return Optional.empty();
        }
    }
}
