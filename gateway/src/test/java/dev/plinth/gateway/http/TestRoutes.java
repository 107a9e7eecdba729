package dev.plinth.gateway.http;

import dev.plinth.core.access.Caller;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Telemetry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.util.Map;

/** Routes of a test's own. The header {@code x-as} says who calls: {@code user} or {@code admin}. */
public final class TestRoutes {
    private TestRoutes() {}

    public static Routes on(Vertx vertx, Router router) {
        return new Routes(
                router,
                Telemetry.of(vertx),
                (request, _) -> Future.succeededFuture(caller(request.getHeader("x-as"))),
                (_, action) -> action,
                new TrustedProxies(new Settings(Map.of())),
                new BodyReader(Limits.DEFAULT));
    }

    private static Caller caller(String name) {
        return name == null
                ? new Caller.Anonymous()
                : new Caller.Account(name, name.equals("admin"), Json.object(), "", false);
    }
}
