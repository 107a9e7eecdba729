package dev.plinth.gateway;

import static dev.plinth.core.settings.SettingRegistry.SERVER_HOST;
import static dev.plinth.core.settings.SettingRegistry.SERVER_PORT;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Settings;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server of Plinth. It identifies callers, checks whom a route is for, and turns requests into bus calls. */
public final class Gateway {
    private static final Logger log = LoggerFactory.getLogger(Gateway.class);

    private Gateway() {}

    /** @param port 0 for any that is free */
    public record Address(String host, int port) {
        public static Address from(Settings settings) {
            return new Address(settings.get(SERVER_HOST), settings.get(SERVER_PORT));
        }

        boolean isLoopback() {
            return host.matches("localhost|127\\.[\\d.]+|\\[?::1]?");
        }
    }

    /** A gateway that is listening. Undeploying it drains its requests. */
    public record Running(String deploymentId, Address address) {}

    /** @param instances one for each event loop */
    public static Future<Running> deploy(Bus bus, Settings settings, int instances) {
        Address address = Address.from(settings);
        GatewayResources resources = GatewayResources.from(settings, bus.clock());
        if (resources.crossOrigin().allowsAny() && !address.isLoopback()) {
            log.warn("ALLOWED_ORIGINS is *, so pages of any site may call this server. List your own sites in it.");
        }
        AtomicInteger boundPort = new AtomicInteger();
        return bus.vertx()
                .deployVerticle(
                        () -> new GatewayVerticle(bus, settings, address, resources, boundPort),
                        new DeploymentOptions().setInstances(instances))
                .compose(id -> resources
                        .heartbeat()
                        .map(heartbeat -> bus.vertx()
                                .deployVerticle(heartbeat.verticle(bus))
                                .map(id))
                        .orElse(Future.succeededFuture(id)))
                .map(id -> new Running(id, new Address(address.host(), boundPort.get())));
    }
}
