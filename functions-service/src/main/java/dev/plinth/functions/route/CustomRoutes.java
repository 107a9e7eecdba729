package dev.plinth.functions.route;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.time.Duration;

/** Decides whether a caller may use a custom route, and runs its script. */
public final class CustomRoutes {
    private static final int MOST_UNDER_WAY = 1_024;

    private final Bus bus;
    private final ScriptRuntime runtime;
    private final CatalogFollower catalogs;
    private final Limits limits;
    private final Procedures procedures;

    public CustomRoutes(Bus bus, ScriptRuntime runtime, CatalogFollower catalogs, Limits limits) {
        this.bus = bus;
        this.runtime = runtime;
        this.catalogs = catalogs;
        this.limits = limits;
        this.procedures = new Procedures(bus.vertx(), "requests to custom routes", MOST_UNDER_WAY);
    }

    public Future<?> start() {
        return bus.serve(
                ScriptsContract.ROUTE,
                call -> catalogs.with(catalog -> Future.succeededFuture(admit(catalog, call)))
                        .compose(invocation -> procedures.run(() -> new ScriptsContract.Answer(
                                Json.bytes(runtime.run(ScriptRuntime.Lane.ROUTES, invocation, 0))))));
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
        values.set("body", request.body());
        Script script = new Script("route:" + route.id(), name, route.code(), Duration.ofMillis(route.timeoutMs()));
        return Invocation.of(script, scope, values);
    }
}
