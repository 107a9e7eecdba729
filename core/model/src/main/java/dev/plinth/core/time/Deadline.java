package dev.plinth.core.time;

import java.time.Duration;

/**
 * The end of an interval, on the monotonic clock, so that setting the system's time does not move it. It has a meaning
 * only in this process: a time that is stored, or sent to another node, is an {@code Instant}.
 */
public record Deadline(long nanoTime) {
    public static Deadline in(Duration interval) {
        return new Deadline(System.nanoTime() + interval.toNanos());
    }

    /** One that has passed already. */
    public static Deadline now() {
        return in(Duration.ZERO);
    }

    public boolean hasPassed() {
        return !remaining().isPositive();
    }

    /** Negative once it has passed. */
    public Duration remaining() {
        return Duration.ofNanos(nanoTime - System.nanoTime());
    }

    public Deadline plus(Duration more) {
        return new Deadline(nanoTime + more.toNanos());
    }
}
