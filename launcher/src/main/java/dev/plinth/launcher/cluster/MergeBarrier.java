package dev.plinth.launcher.cluster;

import com.hazelcast.cluster.MembershipAdapter;
import com.hazelcast.cluster.MembershipEvent;
import com.hazelcast.core.LifecycleEvent.LifecycleState;
import dev.plinth.core.time.Deadline;
import io.vertx.core.spi.cluster.NodeListener;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Holds up this node's merge until the cluster manager has deleted the entries of the members that it lost. The manager
 * does so on a thread of its own, and after the merge would delete them from the registry in which those members live.
 */
final class MergeBarrier extends MembershipAdapter implements NodeListener {
    private final Set<String> beingDeleted = new HashSet<>();

    private MergeBarrier() {}

    /** Takes the manager's one place for a node listener. */
    static void install(HazelcastClusterManager manager, Duration longest) {
        MergeBarrier barrier = new MergeBarrier();
        manager.nodeListener(barrier);
        manager.getHazelcastInstance().getCluster().addMembershipListener(barrier);
        // Hazelcast calls this on the thread that then merges.
        manager.getHazelcastInstance().getLifecycleService().addLifecycleListener(event -> {
            if (event.getState() == LifecycleState.MERGING) {
                barrier.await(Deadline.in(longest));
            }
        });
    }

    @Override
    public synchronized void memberRemoved(MembershipEvent event) {
        beingDeleted.add(RegistryRepair.nodeId(event));
    }

    @Override
    public void nodeAdded(String id) {}

    /** The manager calls this when the entries are gone. */
    @Override
    public synchronized void nodeLeft(String id) {
        beingDeleted.remove(id);
        notifyAll();
    }

    private synchronized void await(Deadline deadline) {
        try {
            while (!beingDeleted.isEmpty() && !deadline.hasPassed()) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline.remaining().toNanos());
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
        // A deletion that failed is never reported.
        beingDeleted.clear();
    }
}
