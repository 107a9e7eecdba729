package dev.plinth.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.cluster.Address;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.impl.HazelcastInstanceProxy;
import com.hazelcast.internal.cluster.impl.ClusterServiceImpl;
import com.hazelcast.internal.partition.InternalPartition;
import com.hazelcast.internal.partition.PartitionReplica;
import com.hazelcast.spi.impl.NodeEngineImpl;
import com.hazelcast.spi.impl.PartitionSpecificRunnable;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Cluster;
import dev.plinth.core.bus.Node;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.cluster.ClusterSettings;
import dev.plinth.launcher.cluster.ClusteredVertx;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Real members in this JVM, each with a bus and nothing else, whose bus ports are reached through proxies. */
final class TestCluster implements AutoCloseable {
    static final String SECRET = "a secret that the nodes share, of 32 bytes or more";

    private final Duration timeout;
    private final String name = Scratch.name("cluster");
    private final int firstPort = Scratch.freePort();
    private final List<Member> members = new ArrayList<>();

    TestCluster(Duration timeout) {
        this.timeout = timeout;
    }

    record Member(ClusteredVertx clustered, Bus bus, Cluster others, BusProxy port) {
        String id() {
            return bus.nodes().self().id();
        }

        HazelcastInstance hazelcast() {
            return clustered.manager().getHazelcastInstance();
        }

        InternalPartition registry() {
            return engine().getPartitionService().getPartition(0);
        }

        /** Occupies the Hazelcast thread that works on its copy of the registry, until the result is completed. */
        CompletableFuture<Void> hangRegistry() {
            CompletableFuture<Void> hanging = new CompletableFuture<>();
            CompletableFuture<Void> released = new CompletableFuture<>();
            engine().getOperationService().execute(new PartitionSpecificRunnable() {
                @Override
                public int getPartitionId() {
                    return 0;
                }

                @Override
                public void run() {
                    hanging.complete(null);
                    released.join();
                }
            });
            hanging.join();
            return released;
        }

        /** As when it wakes from a pause: it gives up all the others, and at once finds them again. */
        void leaveAndMergeInto(Member other) {
            ClusterServiceImpl membership = engine().getNode().getClusterService();
            Address target = other.hazelcast().getCluster().getLocalMember().getAddress();
            membership.getMemberImpls().stream()
                    .filter(member -> !member.localMember())
                    .forEach(member -> membership.suspectMember(member, "A test", true));
            Eventually.holds(
                    "it is alone, and holds a registry of its own",
                    () -> membership.getSize() == 1 && registry().isLocal());
            membership.merge(target);
        }

        private NodeEngineImpl engine() {
            return ((HazelcastInstanceProxy) hazelcast()).getOriginal().node.getNodeEngine();
        }

        void awaitSeeing(String... names) {
            Eventually.passes(
                    () -> assertThat(bus.nodes().live()).extracting(Node::name).containsExactly(names));
        }

        <Q, R> void serve(Endpoint<Q, R> endpoint, Function<Q, Future<R>> handler) {
            bus.serve(endpoint, handler).await();
        }

        /** Returns once the others know. */
        void enter(Node.Phase phase) {
            bus.nodes().enter(phase);
            others.drained(Duration.ofMinutes(1)).await();
        }

        void stop() {
            if (!bus.vertx().deploymentIDs().isEmpty()) {
                others.leave().await();
                bus.vertx().close().await();
            }
        }
    }

    /** Returns once it and the others know each other. */
    Member add(String nodeName) {
        Member added = add(nodeName, Map.of());
        String[] names = members.stream()
                .map(member -> member.bus().nodes().self().name())
                .sorted()
                .toArray(String[]::new);
        members.forEach(member -> member.awaitSeeing(names));
        return added;
    }

    /** Returns once those that Hazelcast lists have answered, or have had their time. */
    Member add(String nodeName, Map<String, String> more) {
        ClusterSettings settings = settings(more);
        BusProxy port = new BusProxy(settings.busPort());
        VertxOptions options = new VertxOptions().setEventLoopPoolSize(1);
        options.getEventBusOptions().setClusterPublicPort(port.port());
        ClusteredVertx clustered = ClusteredVertx.start(Vertx.builder(), options, settings);
        String id = clustered.manager().getNodeId();
        Bus bus = new Bus(
                clustered.vertx(),
                new Node(id, nodeName, nodeName, List.of("test"), "1", Instant.now(), Node.Phase.READY),
                Clock.systemUTC());
        members.add(new Member(
                clustered, bus, bus.join(clustered.manager(), timeout).await(), port));
        return members.getLast();
    }

    /** The member that holds the registry, and then those with its copies, once no migration is under way. */
    List<Member> registryHolders() {
        Eventually.holds(
                "the registry has settled",
                () -> members.stream()
                        .allMatch(member ->
                                member.hazelcast().getPartitionService().isClusterSafe()));
        InternalPartition partition = members.getFirst().registry();
        return members.stream()
                .sorted(Comparator.comparingInt(member -> partition.getReplicaIndex(
                        PartitionReplica.from(member.hazelcast().getCluster().getLocalMember()))))
                .toList();
    }

    /** For the next member. */
    ClusterSettings settings(Map<String, String> more) {
        Map<String, String> all = new HashMap<>(Map.of(
                "CLUSTER_MEMBERS",
                "127.0.0.1:" + firstPort,
                "CLUSTER_PORT",
                Integer.toString(members.isEmpty() ? firstPort : Scratch.freePort()),
                "CLUSTER_BUS_PORT",
                Integer.toString(Scratch.freePort()),
                "CLUSTER_NAME",
                name,
                "JWT_SECRET",
                SECRET));
        all.putAll(more);
        return ClusterSettings.from(new Settings(all)).orElseThrow();
    }

    @Override
    public void close() {
        members.forEach(member -> member.port().close());
        members.reversed().forEach(Member::stop);
    }
}
