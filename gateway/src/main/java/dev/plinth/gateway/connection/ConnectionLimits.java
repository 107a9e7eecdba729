package dev.plinth.gateway.connection;

import static dev.plinth.core.settings.SettingRegistry.MAX_CONNECTIONS;
import static dev.plinth.core.settings.SettingRegistry.MIN_BODY_RATE;
import static dev.plinth.core.settings.SettingRegistry.READ_TIMEOUT;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.settings.Settings;
import java.time.Duration;

/**
 * What all the connections of a gateway share, and how long each is waited for.
 *
 * @param slowestRate the bytes of a body that earn it one more second
 * @param slots one for each connection that is not a WebSocket
 * @param buffers the bytes that have been read and not yet handled, beyond each connection's allowance
 */
public record ConnectionLimits(Duration readTimeout, long slowestRate, FairShare slots, FairShare buffers) {

    /** More than an upload holds while it waits for the disk. */
    private static final int ORDINARY_BUFFER = 320 * 1024;

    public static ConnectionLimits from(Settings settings) {
        int most = settings.get(MAX_CONNECTIONS);
        return new ConnectionLimits(
                readTimeout(settings),
                settings.get(MIN_BODY_RATE),
                new FairShare(most, Math.ceilDiv(most, 8)),
                new FairShare(HeapSize.shareOfHeap(0.08), HeapSize.shareOfHeap(0.02), ORDINARY_BUFFER));
    }

    public static Duration readTimeout(Settings settings) {
        return settings.get(READ_TIMEOUT);
    }
}
