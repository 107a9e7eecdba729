package dev.plinth.launcher.cluster;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.hazelcast.cluster.MembershipAdapter;
import com.hazelcast.cluster.MembershipEvent;
import com.hazelcast.core.LifecycleEvent;
import com.hazelcast.core.LifecycleEvent.LifecycleState;
import io.vertx.core.Vertx;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Registers this node's addresses again after a split has healed. The cluster manager does so once, and only on the
 * side that merges. But its writes may be lost in the merge, and a member may still be deleting the entries of those
 * that it had lost when they are back.
 */
final class RegistryRepair extends MembershipAdapter {
    private static final List<Duration> DELAYS =
            List.of(Duration.ofSeconds(1), Duration.ofSeconds(4), Duration.ofSeconds(15), Duration.ofSeconds(60));
    private static final String NODE_ID = "__vertx.nodeId";
    private static final int MOST_REMEMBERED = 1_000;

    private final Vertx vertx;
    private final HazelcastClusterManager manager;
    private final Cache<String, Boolean> lost =
            Caffeine.newBuilder().maximumSize(MOST_REMEMBERED).build();
    private final List<Long> timers = new ArrayList<>();

    private RegistryRepair(Vertx vertx, HazelcastClusterManager manager) {
        this.vertx = vertx;
        this.manager = manager;
    }

    static void watch(Vertx vertx, HazelcastClusterManager manager) {
        RegistryRepair repair = new RegistryRepair(vertx, manager);
        manager.getHazelcastInstance().getCluster().addMembershipListener(repair);
        manager.getHazelcastInstance().getLifecycleService().addLifecycleListener(event -> {
            if (event.getState() == LifecycleState.MERGED) {
                repair.schedule();
            }
        });
    }

    @Override
    public void memberRemoved(MembershipEvent event) {
        lost.put(nodeId(event), true);
    }

    @Override
    public void memberAdded(MembershipEvent event) {
        if (lost.getIfPresent(nodeId(event)) != null) {
            schedule();
        }
    }

    private synchronized void schedule() {
        timers.forEach(vertx::cancelTimer);
        timers.clear();
        for (Duration delay : DELAYS) {
            timers.add(vertx.setTimer(
                    delay.toMillis(), _ -> manager.stateChanged(new LifecycleEvent(LifecycleState.MERGED))));
        }
    }

    static String nodeId(MembershipEvent event) {
        return String.valueOf(event.getMember().getAttribute(NODE_ID));
    }
}
