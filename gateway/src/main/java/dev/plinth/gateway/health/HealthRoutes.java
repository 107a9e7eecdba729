package dev.plinth.gateway.health;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.health.Readiness;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** The probes, and the list of nodes. */
public final class HealthRoutes {
    private final Bus bus;

    private record Listed(String name, String address, List<String> services, String version, Instant startedAt) {
        static Listed of(Node node) {
            return new Listed(node.name(), node.address(), node.services(), node.version(), node.startedAt());
        }
    }

    public HealthRoutes(Bus bus) {
        this.bus = bus;
    }

    public void mount(Routes routes) {
        routes.get("/health", Audience.PUBLIC, "Tell whether the process is alive")
                .handle(_ -> Future.succeededFuture(Reply.ok(Map.of("status", "ok"))));
        routes.get("/ready", Audience.PUBLIC, "Tell whether every needed part answers")
                .handle(_ -> Readiness.check(bus).map(Reply::ok));
        routes.get("/api/admin/nodes", Audience.ADMINS, "List the live nodes").handle(_ -> {
            List<Listed> items = bus.nodes().live().stream().map(Listed::of).toList();
            return Future.succeededFuture(Reply.ok(Map.of("items", items)));
        });
    }
}
