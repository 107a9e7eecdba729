package dev.plinth.functions.route;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.client.ScriptCodes;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.contract.scripts.ScriptsContract.RouteReply;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Streams;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.functions.sandbox.ScriptResponse;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Decides whether a caller may use a custom route, and runs its script. */
public final class CustomRoutes {
    private static final int MOST_UNDER_WAY = 1_024;
    private static final List<List<String>> JSON = List.of(List.of("content-type", "application/json; charset=utf-8"));

    private final Bus bus;
    private final ScriptRuntime runtime;
    private final CatalogFollower catalogs;
    private final Limits limits;
    private final Streams<Chunk> streams;
    private final Procedures procedures;
    private final ScriptCodes codes = new ScriptCodes();

    public CustomRoutes(Bus bus, ScriptRuntime runtime, CatalogFollower catalogs, Settings settings) {
        this.bus = bus;
        this.runtime = runtime;
        this.catalogs = catalogs;
        this.limits = Limits.from(settings);
        this.streams = new Streams<>(bus, Chunk.class, settings);
        this.procedures = new Procedures(bus.vertx(), "requests to custom routes", MOST_UNDER_WAY);
    }

    public Future<?> start() {
        return bus.serve(
                ScriptsContract.ROUTE,
                call -> catalogs.with(catalog -> Future.succeededFuture(admit(catalog, call)))
                        .compose(invocation -> run(invocation, call.bytes())));
    }

    /** A streamed response is answered when it begins, and keeps its procedure until it ends. */
    private Future<RouteReply> run(Invocation invocation, byte[] body) {
        Context context = bus.vertx().getOrCreateContext();
        Promise<RouteReply> reply = Promise.promise();
        Consumer<ScriptResponse> responses =
                response -> context.runOnContext(_ -> offer(response).onComplete(reply::tryComplete, reply::tryFail));
        procedures
                .run(() -> runtime.runRoute(invocation, body, responses).map(Json::bytes))
                .onSuccess(json -> json.ifPresent(bytes -> reply.tryComplete(new RouteReply(200, JSON, bytes, null))))
                .onFailure(reply::tryFail);
        return reply.future();
    }

    private Future<RouteReply> offer(ScriptResponse response) {
        Future<Offer> rest = response.rest() == null ? Future.succeededFuture() : streams.offer(response.rest());
        return rest.map(offer -> new RouteReply(response.status(), response.headers(), response.body(), offer));
    }

    private Invocation admit(Catalog catalog, ScriptsContract.RouteCall call) {
        RouteDefinition route = call.route();
        ScriptsContract.HttpCall request = call.request();
        Scope scope = request.scope();
        String name = "route " + route.method() + " " + route.path();
        Access access = new Access(catalog, scope.caller(), limits, bus.clock().instant()).withBody(request::body);
        // Also refuses a database that is missing, or closed to the caller.
        Table routes = access.table(scope.database(), RouteDefinition.TABLE);
        String rule = route.rule();
        if (!scope.caller().privileged()
                && (rule == null || !access.rule(routes, rule).isTrue())) {
            throw scope.caller().mayNot("use the " + name);
        }
        ObjectNode values = Json.object();
        values.set("params", Json.tree(call.params()));
        values.set("query", request.query());
        values.set("headers", request.headers());
        values.putObject("request").put("method", request.method()).put("url", call.url());
        if (!call.isText()) {
            values.set("body", request.body());
        }
        Script script = new Script(
                "route:" + route.id(), name, codes.receive(route.code()), Duration.ofMillis(route.timeoutMs()));
        return Invocation.of(script, scope, values).as(Invocation.Style.ROUTE);
    }
}
