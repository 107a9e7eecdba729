package dev.plinth.gateway.realtime;

import dev.plinth.core.settings.Settings;
import java.time.Duration;

/**
 * What the operator may set for WebSockets.
 *
 * @param signInGrace how long a socket stays open without a good token
 * @param slowClientGrace how long it stays open with its buffer full
 */
record SocketSettings(
        int mostSockets,
        int subscriptionsPerSocket,
        Duration heartbeat,
        Duration signInGrace,
        Duration slowClientGrace) {
    static SocketSettings from(Settings settings) {
        return new SocketSettings(
                settings.integer("REALTIME_MAX_SOCKETS", 20_000, 0, 10_000_000),
                settings.integer("REALTIME_MAX_SUBSCRIPTIONS", 100, 1, 10_000),
                settings.duration("REALTIME_HEARTBEAT", Duration.ofSeconds(25)),
                settings.duration("REALTIME_AUTH_TIMEOUT", Duration.ofSeconds(10)),
                settings.duration("REALTIME_SLOW_CLIENT_TIMEOUT", Duration.ofSeconds(30)));
    }
}
