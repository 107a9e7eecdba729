package dev.plinth.gateway.realtime;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.settings.Settings;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * What the operator may set for WebSockets, and what all the sockets of a gateway share.
 *
 * @param places one for each socket, which a closed one keeps until its connection has gone
 * @param subscriptionBytes apart from the budget of requests, which subscriptions could otherwise fill for good
 * @param signInGrace how long a socket stays open without a good token
 * @param slowClientGrace how long it stays open with its buffer full
 */
public record SocketLimits(
        AtomicInteger open,
        FairShare places,
        FairShare subscriptionBytes,
        int subscriptionsPerSocket,
        Duration heartbeat,
        Duration signInGrace,
        Duration slowClientGrace) {
    /** A subscribed socket takes about 12 KB, so all of them take at most about a quarter of the heap. */
    private static final int HEAP_FOR_EACH_SOCKET = 48 * 1024;

    public static SocketLimits from(Settings settings) {
        int thatFit = Math.clamp(Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH_SOCKET, 1, 20_000);
        int most = settings.integer("REALTIME_MAX_SOCKETS", thatFit, 0, 10_000_000);
        return new SocketLimits(
                new AtomicInteger(),
                new FairShare(most, Math.ceilDiv(most, 8)),
                new FairShare(HeapSize.shareOfHeap(0.1), HeapSize.shareOfHeap(0.02)),
                settings.integer("REALTIME_MAX_SUBSCRIPTIONS", 100, 1, 10_000),
                settings.duration("REALTIME_HEARTBEAT", Duration.ofSeconds(25)),
                settings.duration("REALTIME_AUTH_TIMEOUT", Duration.ofSeconds(10)),
                settings.duration("REALTIME_SLOW_CLIENT_TIMEOUT", Duration.ofSeconds(30)));
    }

    PlinthException tooManySockets() {
        return ErrorCode.OVERLOADED.because(
                "The server has " + places.capacity() + " sockets open (REALTIME_MAX_SOCKETS).");
    }
}
