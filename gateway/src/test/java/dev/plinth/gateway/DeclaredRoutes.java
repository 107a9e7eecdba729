package dev.plinth.gateway;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Route;
import dev.plinth.testkit.TestBus;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** The routes of a master's gateway, with no service behind it. */
public final class DeclaredRoutes {
    public static final List<Route> ALL = mount();

    private DeclaredRoutes() {}

    private static List<Route> mount() {
        Vertx vertx = Vertx.vertx();
        try {
            Bus bus = TestBus.on(vertx, Clock.systemUTC());
            Settings settings = new Settings(Map.of("SERVER_PORT", "0"));
            GatewayVerticle gateway = new GatewayVerticle(
                    bus,
                    settings,
                    Gateway.Address.from(settings),
                    GatewayResources.from(settings, bus.clock()),
                    new AtomicInteger());
            vertx.deployVerticle(gateway).await();
            return gateway.mounted();
        } finally {
            vertx.close().await();
        }
    }
}
