package dev.plinth.core.bus;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.time.Deadline;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.spi.cluster.ClusterManager;
import io.vertx.core.spi.cluster.RegistrationInfo;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which nodes serve an address, as the cluster's registry last said. The registry blocks while the member that holds it
 * hangs, so an answer is used while it is being renewed. Any thread may use it.
 */
final class AddressDirectory {
    private static final Duration FRESH_FOR = Duration.ofSeconds(2);
    private static final Duration STALLED_AFTER = Duration.ofMillis(500);
    private static final int MOST_ADDRESSES = 10_000;

    private final ClusterManager registry;
    private final Cache<String, Entry> entries =
            Caffeine.newBuilder().maximumSize(MOST_ADDRESSES).build();
    private final Map<String, Future<Void>> lookups = new ConcurrentHashMap<>();
    private volatile @Nullable Deadline probeDue;

    private record Entry(Set<String> nodeIds, Deadline freshUntil) {}

    AddressDirectory(ClusterManager registry) {
        this.registry = registry;
    }

    /** Does not wait. A lookup takes one of Vert.x's worker threads, so only one renewal is under way at a time. */
    Set<String> lastKnown(String address) {
        Entry entry = entries.getIfPresent(address);
        if (entry == null) {
            return Set.of();
        }
        if (entry.freshUntil().hasPassed() && lookups.isEmpty()) {
            lookUp(address);
        }
        return entry.nodeIds();
    }

    boolean isStale(String address) {
        Entry entry = entries.getIfPresent(address);
        return entry == null || entry.freshUntil().hasPassed();
    }

    /** Completes, on any thread, when the registry has answered or failed. */
    Future<Void> lookUp(String address) {
        Promise<Void> done = Promise.promise();
        Future<Void> underWay = lookups.putIfAbsent(address, done.future());
        if (underWay != null) {
            return underWay;
        }
        registry.getRegistrations(address, (found, failure) -> {
            if (failure == null) {
                Set<String> nodeIds =
                        found.stream().map(RegistrationInfo::nodeId).collect(Collectors.toUnmodifiableSet());
                entries.put(address, new Entry(nodeIds, Deadline.in(FRESH_FOR)));
            }
            lookups.remove(address);
            done.complete();
        });
        return done.future();
    }

    /** Tests whether the registry answers, unless the last test is still waiting. Only one thread may call it. */
    void probe() {
        if (probeDue == null) {
            probeDue = Deadline.in(STALLED_AFTER);
            registry.getRegistrations(IncomingCalls.INBOX, (_, _) -> probeDue = null);
        }
    }

    /** Whether a message to an address that Vert.x has not cached would have to wait. */
    boolean isStalled() {
        Deadline due = probeDue;
        return due != null && due.hasPassed();
    }

    /** After a node has come or become ready, with addresses that are not known yet. */
    void renewSoon() {
        entries.asMap().replaceAll((_, entry) -> new Entry(entry.nodeIds(), Deadline.now()));
    }
}
