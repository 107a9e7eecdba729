package dev.plinth.core.bus;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Another member of the cluster: whether it answers, and this node's calls to it. Any thread may use it. */
final class Peer {
    /** After so many unanswered health checks, other nodes are preferred. */
    private static final int DOUBTFUL_CHECKS = 4;

    private static final int MOST_CALLS = 50_000;
    private static final long MOST_BYTES = 128 * 1024 * 1024;
    private static final long MOST_BYTES_UNASKED = 2 * 1024 * 1024;

    private final String id;
    private final Map<String, RemoteCall.Attempt> awaited = new ConcurrentHashMap<>();
    private final AtomicLong awaitedBytes = new AtomicLong();

    /** Counted in checks, not time, so that a node that was itself paused does not blame the others. */
    private final AtomicInteger unansweredChecks = new AtomicInteger();

    private volatile @Nullable Node node;
    private volatile long clockOffset;
    private volatile boolean lost;

    Peer(String id) {
        this.id = id;
    }

    String id() {
        return id;
    }

    /** It has answered over the bus, so it holds a certificate. Joining Hazelcast proves nothing. */
    boolean isLive() {
        return node != null && !lost;
    }

    boolean isResponsive() {
        return unansweredChecks.get() < DOUBTFUL_CHECKS;
    }

    Node node() {
        return requireNonNull(node);
    }

    /** Lower is better: one that answers, then one that is ready, then the least busy. */
    long rank() {
        int standing = switch (node().phase()) {
            case READY -> 0;
            case STARTING -> 1;
            case DRAINING -> 2;
        };
        return (standing + (isResponsive() ? 0 : 3)) * (MOST_CALLS + 1L) + awaited.size();
    }

    /**
     * The peer's time in milliseconds since 1970, as estimated from its last answer. Its clock may differ from ours. The
     * estimate errs on the late side.
     */
    long clock() {
        return monotonicMillis() + clockOffset;
    }

    static long monotonicMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    /** Gives how many checks before this one are without an answer. */
    int countCheck() {
        return unansweredChecks.getAndIncrement();
    }

    /** @param askedAt by {@link #monotonicMillis} */
    void answered(Node described, long clock, long askedAt) {
        clockOffset = clock - askedAt;
        unansweredChecks.set(0);
        describe(described);
    }

    /** Phases only advance, so a description that was overtaken on its way changes nothing. */
    void describe(Node described) {
        Node known = node;
        if (known == null || described.phase().compareTo(known.phase()) > 0) {
            node = described;
        }
    }

    /** Bytes pile up in the connection only while the node does not read them. */
    boolean isFull() {
        return awaited.size() >= MOST_CALLS || (awaitedBytes.get() > MOST_BYTES && !isResponsive());
    }

    /** How much of a call to send before the node has said that it has room. */
    int firstChunk() {
        return awaitedBytes.get() > MOST_BYTES_UNASKED
                ? ChunkedTransfer.SHORT_FIRST_CHUNK
                : ChunkedTransfer.FIRST_CHUNK;
    }

    void await(RemoteCall.Attempt attempt) {
        awaited.put(attempt.id(), attempt);
        awaitedBytes.addAndGet(attempt.bytes());
        attempt.reply().future().onComplete(_ -> {
            awaited.remove(attempt.id());
            awaitedBytes.addAndGet(-attempt.bytes());
        });
        if (lost) {
            attempt.abandon();
        }
    }

    Collection<RemoteCall.Attempt> awaited() {
        return awaited.values();
    }

    /** Its calls may have been carried out, but their replies will not come. */
    void lose() {
        lost = true;
        awaited.values().forEach(RemoteCall.Attempt::abandon);
    }
}
