package dev.plinth.gateway.functions;

import static dev.plinth.core.settings.SettingRegistry.PUBLIC_URL;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.ScriptCodes;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Reply;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Sends a request to a custom route's script, and its response to the client. */
final class RouteScripts {
    /** They describe one connection, so a script that passes on another server's response must not pass these. */
    private static final Set<String> FRAMING =
            Set.of("connection", "content-length", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade");

    private final Bus bus;
    private final BodyStreams bodyStreams;
    private final Optional<String> publicUrl;

    RouteScripts(Bus bus, Settings settings) {
        this.bus = bus;
        this.bodyStreams = new BodyStreams(bus, settings);
        this.publicUrl = settings.get(PUBLIC_URL).map(url -> url.replaceFirst("/+$", ""));
    }

    Future<Reply> call(Exchange exchange, RouteDefinition route, Map<String, String> params) {
        return ScriptCodes.send(
                        route.code(),
                        code -> bus.call(
                                ScriptsContract.ROUTE,
                                HttpCalls.ofRoute(exchange, route.withCode(code), params, publicUrl)))
                .compose(reply -> send(exchange, reply));
    }

    private Future<Reply> send(Exchange exchange, ScriptsContract.RouteReply reply) {
        HttpServerResponse response = exchange.context().response();
        MultiMap headers = HttpHeaders.headers();
        for (List<String> header : reply.headers()) {
            if (!FRAMING.contains(header.getFirst())) {
                headers.add(header.getFirst(), header.getLast());
            }
        }
        // The cross-origin headers depend on the origin, whatever else the response depends on.
        headers.add(HttpHeaders.VARY.toString(), response.headers().getAll(HttpHeaders.VARY));
        headers.names().forEach(name -> response.headers().set(name, headers.getAll(name)));
        Offer rest = reply.rest();
        return rest == null
                ? Future.succeededFuture(new Reply(reply.status(), Map.of(), List.of(reply.body())))
                : bodyStreams.sendLive(reply.body(), rest, exchange, reply.status());
    }
}
