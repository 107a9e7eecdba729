package dev.plinth.gateway.realtime;

import dev.plinth.core.time.Deadline;
import java.time.Duration;

/** When to ping a socket's client, and when it has been silent for too long: three intervals. */
final class KeepAlive {
    private static final int MOST_SILENT_INTERVALS = 3;

    private final Duration interval;
    private Deadline heardBy;
    private Deadline nextPing;

    KeepAlive(Duration interval) {
        this.interval = interval;
        this.heardBy = Deadline.in(interval.multipliedBy(MOST_SILENT_INTERVALS));
        this.nextPing = Deadline.in(interval);
    }

    /** The client has sent or read something. */
    void heard() {
        heardBy = Deadline.in(interval.multipliedBy(MOST_SILENT_INTERVALS));
    }

    boolean isSilent() {
        return heardBy.hasPassed();
    }

    /** True once in each interval. */
    boolean takePing() {
        if (!nextPing.hasPassed()) {
            return false;
        }
        nextPing = Deadline.in(interval);
        return true;
    }
}
