package dev.plinth.store.mongo.connection;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A wait for something that MongoDB cannot be asked to wait for: pauses that grow, at random, up to a deadline. */
public final class Patience {
    private static final long FIRST_PAUSE = Duration.ofMillis(2).toNanos();
    private static final long LONGEST_PAUSE = Duration.ofMillis(100).toNanos();

    private final long deadline;
    private long pause = FIRST_PAUSE;

    public Patience(Duration longest) {
        this.deadline = System.nanoTime() + longest.toNanos();
    }

    public Duration left() {
        return Duration.ofNanos(Math.max(0, deadline - System.nanoTime()));
    }

    /** Blocks for a while, or else says that the time is up. */
    public boolean pause() {
        if (left().isZero()) {
            return false;
        }
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(pause / 2, pause));
        pause = Math.min(2 * pause, LONGEST_PAUSE);
        return true;
    }

    /** Blocks until the condition holds, and says whether it did in time. */
    public boolean until(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            if (!pause()) {
                return false;
            }
        }
        return true;
    }
}
