package dev.plinth.functions.sandbox;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Tells from pings whether a process's event loop is turning. Any thread may use it. */
final class Responsiveness {
    static final Duration INTERVAL = Duration.ofMillis(50);

    private static final long IDLE_INTERVAL_NANOS = Duration.ofSeconds(1).toNanos();
    private static final long BUSY_AFTER_NANOS = Duration.ofMillis(100).toNanos();

    private volatile boolean pinged;
    private final AtomicLong busyNanos = new AtomicLong();
    private volatile long pingedAt = System.nanoTime();
    private volatile long progressAt = System.nanoTime();

    /** Whether to send a ping now. One thread asks. */
    boolean pingIsDue(boolean idle) {
        if (pinged || (idle && System.nanoTime() - pingedAt < IDLE_INTERVAL_NANOS)) {
            return false;
        }
        pingedAt = System.nanoTime();
        pinged = true;
        return true;
    }

    void pong() {
        pinged = false;
    }

    /** A call has ended or moved on, so the process is not stuck in one, however far behind it is. One thread tells. */
    void progress() {
        if (isBusy()) {
            busyNanos.addAndGet(stuckFor().toNanos());
        }
        progressAt = System.nanoTime();
    }

    /** For how long in all the calls that have since moved on kept the others waiting. */
    long busyNanos() {
        return busyNanos.get();
    }

    boolean isBusy() {
        return pinged && System.nanoTime() - pingedAt > BUSY_AFTER_NANOS;
    }

    /** How long one computation has held the process. */
    Duration stuckFor() {
        if (!pinged) {
            return Duration.ZERO;
        }
        long now = System.nanoTime();
        return Duration.ofNanos(Math.min(now - pingedAt, now - progressAt));
    }
}
