package dev.plinth.gateway;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.BodyReader;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** The HTTP face of Plinth. It translates requests into bus calls and decides nothing. */
public final class Gateway {
    private Gateway() {}

    /** @param port 0 for any that is free */
    public record Address(String host, int port) {
        public static Address from(Settings settings) {
            return new Address(
                    settings.text("SERVER_HOST", "127.0.0.1"), settings.integer("SERVER_PORT", 1105, 0, 65_535));
        }
    }

    /** A gateway that is listening. Undeploying it drains its requests. */
    public record Running(String deploymentId, Address address) {}

    /** @param instances one for each event loop */
    public static Future<Running> deploy(Bus bus, Settings settings, int instances) {
        Address address = Address.from(settings);
        BodyReader bodies = new BodyReader(Limits.from(settings));
        AtomicInteger boundPort = new AtomicInteger();
        return bus.vertx()
                .deployVerticle(
                        () -> new GatewayVerticle(bus, settings, address, bodies, boundPort),
                        new DeploymentOptions().setInstances(instances))
                .map(id -> new Running(id, new Address(address.host(), boundPort.get())));
    }
}
