package dev.plinth.gateway.realtime;

import static dev.plinth.core.settings.SettingRegistry.REALTIME_AUTH_TIMEOUT;
import static dev.plinth.core.settings.SettingRegistry.REALTIME_HEARTBEAT;
import static dev.plinth.core.settings.SettingRegistry.REALTIME_MAX_SOCKETS;
import static dev.plinth.core.settings.SettingRegistry.REALTIME_MAX_SUBSCRIPTIONS;
import static dev.plinth.core.settings.SettingRegistry.REALTIME_SLOW_CLIENT_TIMEOUT;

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

    public static SocketLimits from(Settings settings) {
        int most = settings.get(REALTIME_MAX_SOCKETS);
        return new SocketLimits(
                new AtomicInteger(),
                new FairShare(most, Math.ceilDiv(most, 8)),
                new FairShare(HeapSize.shareOfHeap(0.1), HeapSize.shareOfHeap(0.02)),
                settings.get(REALTIME_MAX_SUBSCRIPTIONS),
                settings.get(REALTIME_HEARTBEAT),
                settings.get(REALTIME_AUTH_TIMEOUT),
                settings.get(REALTIME_SLOW_CLIENT_TIMEOUT));
    }

    PlinthException tooManySockets() {
        return ErrorCode.OVERLOADED.because(
                "The server has " + places.capacity() + " sockets open (REALTIME_MAX_SOCKETS).");
    }
}
