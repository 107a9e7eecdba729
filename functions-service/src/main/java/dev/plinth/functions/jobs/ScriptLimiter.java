package dev.plinth.functions.jobs;

import dev.plinth.core.bus.Worker;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/**
 * Keeps cron scripts and workflows to half of the processes for background work, since each may hold one for minutes
 * while after-hooks wait for the rest. The job queues bound how many wait here.
 */
public final class ScriptLimiter {
    private static final Duration LONGEST_WAIT = Duration.ofDays(1);

    private final Semaphore places;

    public ScriptLimiter(int processes) {
        this.places = new Semaphore(Math.max(1, processes / 2), true);
    }

    /** Blocks until there is a place. Waiting behind other scripts is no stall: they are watched themselves. */
    public <T> T within(Supplier<T> work) {
        Worker.progress(LONGEST_WAIT);
        places.acquireUninterruptibly();
        Worker.progress();
        try {
            return work.get();
        } finally {
            places.release();
        }
    }
}
