package dev.plinth.launcher.cluster;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.wire.Wire;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.EventBusOptions;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A Vert.x that is a member of the cluster. Its clustered event bus is the wire for the sealed batches of the bus. */
public final class ClusteredVertx implements Wire {
    private static final Logger log = LoggerFactory.getLogger(ClusteredVertx.class);
    /** A few are usual while a node starts or stops. */
    private static final int FAILURES_WORTH_A_WARNING = 20;

    private final Vertx vertx;
    private final Membership membership;

    private ClusteredVertx(Vertx vertx, Membership membership) {
        this.vertx = vertx;
        this.membership = membership;
    }

    /** Blocks until this process is a member, if need be of a cluster of one. */
    public static ClusteredVertx start(VertxBuilder builder, VertxOptions options, ClusterSettings cluster) {
        // Hazelcast logs before it reads its configuration.
        System.setProperty("hazelcast.logging.type", "slf4j");
        ReservedPort busPort = new ReservedPort(cluster.host(), cluster.busPort());
        int patience = (int) cluster.patience().toMillis();
        EventBusOptions bus = options.getEventBusOptions()
                .setHost(cluster.host())
                .setPort(busPort.number())
                .setConnectTimeout(patience / 2)
                .setClusterPingInterval(patience / 4)
                .setClusterPingReplyInterval(patience)
                .setTrustAll(false);
        cluster.tls().ifPresent(tls -> tls.applyTo(bus));
        Membership membership = new Membership(HazelcastSetup.of(cluster), cluster.publicHost(), busPort);
        Future<Vertx> joined = builder.with(options).withClusterManager(membership).buildClustered();
        Vertx vertx = joined.recover(failure -> Future.failedFuture(
                        new StartupException("Cannot join the cluster: " + failure.getMessage(), failure)))
                .await();
        vertx.eventBus().serializableChecker(_ -> false).clusterSerializableChecker(_ -> false);
        return new ClusteredVertx(vertx, membership);
    }

    public Vertx vertx() {
        return vertx;
    }

    public String nodeId() {
        return membership.getNodeId();
    }

    @Override
    public List<String> members() {
        return membership.getNodes();
    }

    @Override
    public Future<Void> send(String nodeId, Buffer bytes) {
        AtomicInteger failures = membership.admit(nodeId);
        return vertx.eventBus().<Buffer>sender(nodeId).write(bytes).onComplete(_ -> failures.set(0), cause -> {
            if (failures.incrementAndGet() == FAILURES_WORTH_A_WARNING) {
                log.warn("Hazelcast lists {}, but its bus port cannot be reached: {}", nodeId, cause.toString());
            }
        });
    }

    @Override
    public Future<?> receive(Consumer<Buffer> receiver) {
        return vertx.eventBus()
                .consumer(nodeId(), message -> {
                    if (message.body() instanceof Buffer bytes) {
                        receiver.accept(bytes);
                    }
                })
                .completion();
    }
}
