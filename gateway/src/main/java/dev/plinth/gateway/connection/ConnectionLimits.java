package dev.plinth.gateway.connection;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.settings.Settings;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/**
 * What all the connections of a gateway share, and how long each is waited for.
 *
 * @param slowestRate the bytes of a body that earn it one more second
 * @param slots one for each connection that is not a WebSocket
 * @param buffers the bytes that have been read and not yet handled, beyond each connection's allowance
 */
public record ConnectionLimits(Duration readTimeout, long slowestRate, FairShare slots, FairShare buffers) {
    private static final int HEAP_FOR_EACH_CONNECTION = 64 * 1024;

    /** More than an upload holds while it waits for the disk. */
    private static final int ORDINARY_BUFFER = 320 * 1024;

    public static ConnectionLimits from(Settings settings) {
        int most = settings.integer("MAX_CONNECTIONS", connectionsThatFit(), 1, 10_000_000);
        return new ConnectionLimits(
                readTimeout(settings),
                settings.bytes("MIN_BODY_RATE", 256),
                new FairShare(most, Math.ceilDiv(most, 8)),
                new FairShare(HeapSize.shareOfHeap(0.08), HeapSize.shareOfHeap(0.02), ORDINARY_BUFFER));
    }

    public static Duration readTimeout(Settings settings) {
        return settings.duration("READ_TIMEOUT", Duration.ofSeconds(30));
    }

    /** Half of the file descriptors are left for the database, files and scripts. */
    private static int connectionsThatFit() {
        long descriptors = ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        && unix.getMaxFileDescriptorCount() > 0
                ? unix.getMaxFileDescriptorCount()
                : Long.MAX_VALUE;
        return Math.clamp(
                Math.min(Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH_CONNECTION, descriptors / 2), 1, 1_000_000);
    }
}
