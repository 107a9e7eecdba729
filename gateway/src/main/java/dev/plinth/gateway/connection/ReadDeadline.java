package dev.plinth.gateway.connection;

import dev.plinth.gateway.connection.Inbound.Phase;
import java.time.Duration;

/**
 * Tells when a client has been waited for too long. A head has the timeout in all, and so has a body that nobody wants.
 * Any other body earns time back as it comes, though never more than the timeout, so a steady one may take any time.
 */
final class ReadDeadline {
    static final Duration TICK = Duration.ofMillis(500);

    private static final int STALLED_UNDER_BYTES = 2 * 1024;

    private final ConnectionLimits limits;
    private Phase phase = Phase.FIRST_REQUEST;
    private long completed;
    private long bytesRead;
    private long waitedMillis;
    private long longerMillis;
    private long longerFor = -1;
    private boolean stalled;

    ReadDeadline(ConnectionLimits limits) {
        this.limits = limits;
    }

    /** Gives more time to the body that follows so many complete requests. */
    void extend(long completedBefore, Duration more) {
        longerFor = completedBefore;
        longerMillis = more.toMillis();
    }

    /** @param reading false while the server holds the client back, which is no fault of the client's */
    void tick(Phase now, long nowCompleted, long nowRead, boolean reading) {
        long came = nowRead - bytesRead;
        boolean unchanged = now == phase && nowCompleted == completed;
        if (!unchanged || now == Phase.SERVER || now == Phase.NEXT_REQUEST) {
            waitedMillis = 0;
        } else if (reading || now == Phase.UNWANTED_BODY) {
            long earned = now == Phase.BODY ? came * 1_000 / limits.slowestRate() : 0;
            waitedMillis = Math.max(0, waitedMillis + TICK.toMillis() - earned);
        }
        stalled = unchanged && reading && now != Phase.SERVER && came < STALLED_UNDER_BYTES;
        phase = now;
        completed = nowCompleted;
        bytesRead = nowRead;
    }

    boolean hasPassed() {
        long more = phase == Phase.BODY && completed == longerFor ? longerMillis : 0;
        return waitedMillis >= limits.readTimeout().toMillis() + more;
    }

    /** Whether in the last tick the connection was idle, or received almost none of the data that it waits for. */
    boolean isStalled() {
        return stalled;
    }

    /** Whether the latest read was enough for the connection to no longer count as stalled. */
    boolean hasMovedOn(long nowCompleted) {
        return phase == Phase.NEXT_REQUEST || nowCompleted != completed;
    }
}
