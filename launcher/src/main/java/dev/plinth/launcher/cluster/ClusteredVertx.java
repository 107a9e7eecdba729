package dev.plinth.launcher.cluster;

import com.hazelcast.cluster.Member;
import com.hazelcast.cluster.MembershipAdapter;
import com.hazelcast.cluster.MembershipEvent;
import dev.plinth.core.error.StartupException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A Vert.x on the clustered event bus, with the stock Hazelcast cluster manager and mutual TLS. */
public record ClusteredVertx(Vertx vertx, HazelcastClusterManager manager) {
    private static final Logger log = LoggerFactory.getLogger(ClusteredVertx.class);

    /** Only the nodes of the first release have this member attribute. Their bus speaks another protocol. */
    private static final String FIRST_RELEASE = "plinth.node";

    /** Blocks until this process is a member, if need be of a cluster of one. */
    public static ClusteredVertx start(VertxBuilder builder, VertxOptions options, ClusterSettings cluster) {
        // Hazelcast logs before it reads its configuration.
        System.setProperty("hazelcast.logging.type", "slf4j");
        int timeout = (int) cluster.timeout().toMillis();
        EventBusOptions bus = options.getEventBusOptions()
                .setHost(cluster.host())
                .setPort(cluster.busPort())
                .setClusterPublicHost(cluster.publicHost())
                .setConnectTimeout(timeout / 2)
                .setClusterPingInterval(timeout / 4)
                .setClusterPingReplyInterval(timeout);
        cluster.tls().applyTo(bus);
        HazelcastClusterManager manager = new HazelcastClusterManager(HazelcastSetup.of(cluster));
        Vertx vertx = builder.with(options)
                .withTransport(BatchingTransport.create())
                .withClusterManager(manager)
                .buildClustered()
                .recover(failure -> Future.failedFuture(
                        new StartupException("Cannot join the cluster: " + failure.getMessage(), failure)))
                .await();
        vertx.eventBus().serializableChecker(_ -> false).clusterSerializableChecker(_ -> false);
        vertx.exceptionHandler(ClusteredVertx::logUnhandled);
        MergeBarrier.install(manager, cluster.timeout().dividedBy(2));
        RegistryRepair.watch(vertx, manager);
        ClusteredVertx member = new ClusteredVertx(vertx, manager);
        member.refuseFirstRelease();
        return member;
    }

    /**
     * Vert.x 5.2 throws once for each message that a closed connection had not yet written, after it has failed that
     * message properly. A busy node's loss would fill the log with thousands of them.
     */
    private static void logUnhandled(Throwable failure) {
        boolean unwritten = "Promise already completed".equals(failure.getMessage())
                && Stream.of(failure.getStackTrace())
                        .takeWhile(frame -> frame.getClassName().startsWith("io.vertx."))
                        .anyMatch(frame -> frame.getClassName().endsWith(".DelegatingChannelPromise"));
        if (!unwritten) {
            log.error("Unhandled exception", failure);
        }
    }

    /** Whichever came later is kept out: this node by not starting, and the other by getting no call and no answer. */
    private void refuseFirstRelease() {
        com.hazelcast.cluster.Cluster members = manager.getHazelcastInstance().getCluster();
        members.addMembershipListener(new MembershipAdapter() {
            @Override
            public void memberAdded(MembershipEvent event) {
                complaintAbout(event.getMember()).ifPresent(complaint -> log.error("Refused a node. {}", complaint));
            }
        });
        for (Member member : members.getMembers()) {
            complaintAbout(member).ifPresent(complaint -> {
                vertx.close().await();
                throw new StartupException("Cannot join the cluster. " + complaint);
            });
        }
    }

    private static Optional<String> complaintAbout(Member member) {
        return Optional.ofNullable(member.getAttribute(FIRST_RELEASE))
                .map(
                        _ -> "The node at " + member.getAddress().getHost() + ":"
                                + member.getAddress().getPort()
                                + " runs an earlier Plinth, whose bus cannot talk to this one. Stop all nodes, and then start them with this version.");
    }
}
