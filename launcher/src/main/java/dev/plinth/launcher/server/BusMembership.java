package dev.plinth.launcher.server;

import static dev.plinth.core.settings.SettingRegistry.NODE_NAME;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Cluster;
import dev.plinth.core.bus.Node;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Setting;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.Gateway;
import dev.plinth.launcher.cluster.ClusterSettings;
import dev.plinth.launcher.cluster.ClusteredVertx;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import java.time.Clock;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** This process's place on the bus, alone or in a cluster: how it arrives, and how it leaves without failing a call. */
final class BusMembership {
    /** The one clock of a server. Every service gets it from the bus. */
    private static final Clock CLOCK = Clock.systemUTC();

    private static final Duration LONGEST_DRAIN = Duration.ofSeconds(10);

    private final Bus bus;
    private final @Nullable Cluster others;

    private BusMembership(Bus bus, @Nullable Cluster others) {
        this.bus = bus;
        this.others = others;
    }

    /** Blocks. In a cluster, the nodes that were there first are known when it returns. */
    static BusMembership open(
            Settings settings,
            Optional<ClusterSettings> cluster,
            VertxBuilder builder,
            VertxOptions options,
            Teardown teardown) {
        if (cluster.isEmpty()) {
            Vertx vertx = builder.with(options).build();
            teardown.addAsync(vertx::close);
            Gateway.Address http = Gateway.Address.from(settings);
            return new BusMembership(
                    new Bus(
                            vertx,
                            describe(settings, UUID.randomUUID().toString(), http.host() + ":" + http.port()),
                            CLOCK),
                    null);
        }
        ClusteredVertx member = ClusteredVertx.start(builder, options, cluster.get());
        teardown.addAsync(member.vertx()::close);
        Bus bus = new Bus(
                member.vertx(),
                describe(settings, member.manager().getNodeId(), cluster.get().publicAddress()),
                CLOCK);
        Cluster others = bus.join(member.manager(), cluster.get().timeout()).await();
        teardown.addAsync(others::leave);
        return new BusMembership(bus, others);
    }

    Bus bus() {
        return bus;
    }

    /** Two nodes that each ran their own database or Redis would be two installations, answering by turns. */
    void requireSoleUser(Setting<?> setting, Predicate<Service> uses) {
        Node self = bus.nodes().self();
        for (Node other : bus.nodes().live()) {
            if (!other.name().equals(self.name())
                    && Stream.of(Service.values())
                            .filter(uses)
                            .map(Service::label)
                            .anyMatch(other::runs)) {
                throw new StartupException(setting.name() + " must be set, since node " + other.name()
                        + " needs the same server, and an embedded one serves only its own process.");
            }
        }
    }

    /** Completes when no other node is waiting for this one. */
    Future<?> drained() {
        return others == null ? Future.succeededFuture() : others.drained(LONGEST_DRAIN);
    }

    private static Node describe(Settings settings, String id, String address) {
        return new Node(
                id,
                settings.get(NODE_NAME).orElse(address),
                address,
                Service.chosen(settings).stream().map(Service::label).toList(),
                requireNonNullElse(BusMembership.class.getPackage().getImplementationVersion(), "unpackaged"),
                CLOCK.instant().truncatedTo(ChronoUnit.MILLIS),
                Node.Phase.STARTING);
    }
}
