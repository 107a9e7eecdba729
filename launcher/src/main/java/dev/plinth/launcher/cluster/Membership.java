package dev.plinth.launcher.cluster;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.hazelcast.cluster.MembershipEvent;
import com.hazelcast.config.Config;
import com.hazelcast.core.LifecycleEvent;
import io.vertx.core.Completable;
import io.vertx.core.spi.cluster.NodeInfo;
import io.vertx.core.spi.cluster.RegistrationInfo;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Vert.x's Hazelcast cluster manager, without its distributed maps of addresses. Those block while a member hangs, and
 * lose entries when a split heals. Here each node has one address on the clustered bus, which is its id, and the id
 * says where it listens: {@code <random>@<host>:<bus port>}.
 */
final class Membership extends HazelcastClusterManager {
    private static final String ID_ATTRIBUTE = "plinth.node";
    private static final Pattern ID = Pattern.compile("[\\w-]{1,64}@([\\w.:%-]{1,255}):(\\d{1,5})");

    private final String id;
    private final ReservedPort busPort;
    /** Vert.x answers a message that it cannot decode. That must not let a stranger have us connect anywhere. */
    private final Cache<String, AtomicInteger> contacts =
            Caffeine.newBuilder().maximumSize(10_000).build();

    Membership(Config config, String publicHost, ReservedPort busPort) {
        super(config);
        this.id = UUID.randomUUID() + "@" + publicHost + ":" + busPort.number();
        this.busPort = busPort;
        config.getMemberAttributeConfig().setAttribute(ID_ATTRIBUTE, id);
    }

    /** Lets the bus connect to this node. Gives the count of sends to it that have failed in a row. */
    AtomicInteger admit(String nodeId) {
        return contacts.get(nodeId, _ -> new AtomicInteger());
    }

    @Override
    public void join(Completable<Void> joined) {
        super.join((_, failure) -> {
            busPort.release();
            joined.complete(null, failure);
        });
    }

    @Override
    public String getNodeId() {
        return id;
    }

    @Override
    public List<String> getNodes() {
        return getHazelcastInstance().getCluster().getMembers().stream()
                .map(member -> member.getAttribute(ID_ATTRIBUTE))
                .filter(nodeId -> nodeId != null && ID.matcher(nodeId).matches())
                .toList();
    }

    @Override
    public synchronized NodeInfo getNodeInfo() {
        return locate(id).orElseThrow();
    }

    @Override
    public void getNodeInfo(String nodeId, Completable<NodeInfo> found) {
        locate(nodeId)
                .filter(_ -> contacts.getIfPresent(nodeId) != null)
                .ifPresentOrElse(found::succeed, () -> found.fail("Not a node of this cluster"));
    }

    @Override
    public void getRegistrations(String address, Completable<List<RegistrationInfo>> found) {
        found.succeed(List.of(new RegistrationInfo(address, 0, false)));
    }

    @Override
    public void setNodeInfo(NodeInfo info, Completable<Void> done) {
        done.succeed();
    }

    @Override
    public void addRegistration(String address, RegistrationInfo registration, Completable<Void> done) {
        done.succeed();
    }

    @Override
    public void removeRegistration(String address, RegistrationInfo registration, Completable<Void> done) {
        done.succeed();
    }

    @Override
    public void memberRemoved(MembershipEvent event) {
        // There are no maps to clean.
    }

    @Override
    public void stateChanged(LifecycleEvent event) {
        // Nor any to mend after a merge.
    }

    private static Optional<NodeInfo> locate(String nodeId) {
        Matcher parts = ID.matcher(nodeId);
        return parts.matches()
                ? Optional.of(new NodeInfo(parts.group(1), Integer.parseInt(parts.group(2)), null))
                : Optional.empty();
    }
}
