package dev.plinth.gateway.health;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.health.Readiness;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;

/** The probes, and the list of nodes. */
public final class HealthRoutes {
    private final Bus bus;

    record Health(@Choices("ok") String status) {}

    record ClusterNodes(List<ClusterNode> items) {}

    record ClusterNode(String name, String address, List<String> services, String version, Instant startedAt) {
        static ClusterNode of(Node node) {
            return new ClusterNode(node.name(), node.address(), node.services(), node.version(), node.startedAt());
        }
    }

    public HealthRoutes(Bus bus) {
        this.bus = bus;
    }

    public void mount(Routes routes) {
        routes.get("/health", PUBLIC, "Tell whether the process is alive")
                .reply(200, Health.class, "All is well.")
                .handle(_ -> Future.succeededFuture(new Health("ok")));
        routes.get("/ready", PUBLIC, "Tell whether every needed part answers")
                .reply(200, Readiness.Ready.class, "The node can serve.")
                .handle(_ -> Readiness.check(bus));
        routes.get("/api/admin/nodes", ADMINS, "List the live nodes")
                .reply(200, ClusterNodes.class, "The nodes that the answering gateway hears from, and itself.")
                .handle(_ -> Future.succeededFuture(new ClusterNodes(
                        bus.nodes().live().stream().map(ClusterNode::of).toList())));
    }
}
