package dev.plinth.functions.extension;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.http.PathPattern;
import dev.plinth.core.json.Json;
import dev.plinth.functions.api.Records;
import dev.plinth.functions.api.Request;
import dev.plinth.functions.runtime.ScriptCallers;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers requests to the routes of all extensions. Blocks. */
final class ExtensionRoutes {
    private final Bus bus;
    private final List<ExtensionRegistry.Route> routes;

    private record Incoming(
            Map<String, String> params, JsonNode query, JsonNode headers, JsonNode body, JsonNode user, Records records)
            implements Request {
        @Override
        public String param(String name) {
            return requireNonNull(params.get(name), () -> "The route has no :" + name);
        }
    }

    ExtensionRoutes(Bus bus, List<ExtensionRegistry.Route> routes) {
        this.bus = bus;
        this.routes = routes.stream()
                .sorted(Comparator.comparing(ExtensionRegistry.Route::pattern, PathPattern.FIXED_FIRST))
                .toList();
    }

    @Nullable
    Object answer(ScriptsContract.HttpCall call) {
        ExtensionRegistry.Route route = routes.stream()
                .filter(each -> each.method().equals(call.method())
                        && each.pattern().match(call.path()).isPresent())
                .findFirst()
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because("No extension has the route " + call.method() + " "
                        + Json.excerpt(TextNode.valueOf(call.path())) + "."));
        Caller caller = call.scope().caller();
        boolean admitted = switch (route.audience()) {
            case ANYONE -> true;
            case SIGNED_IN -> caller instanceof Caller.Account;
            case ADMINS -> caller.privileged();
        };
        if (!admitted) {
            throw caller.mayNot("use this route");
        }
        return route.handler()
                .apply(new Incoming(
                        route.pattern().match(call.path()).orElseThrow(),
                        call.query(),
                        call.headers(),
                        call.body(),
                        ScriptCallers.user(caller),
                        new BusRecords(bus, call.scope())));
    }
}
