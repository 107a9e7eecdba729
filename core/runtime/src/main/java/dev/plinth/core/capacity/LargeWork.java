package dev.plinth.core.capacity;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.memory.HeapSize;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Background work on a single item that is larger than a page. It holds several copies of the item, so all such work
 * of one kind in this process takes turns, in the order in which it comes.
 */
public final class LargeWork {
    public static final LargeWork EVENTS = new LargeWork("events");

    /** These wait for receivers and scripts, which must not hold up the events. */
    public static final LargeWork JOBS = new LargeWork("queued jobs");

    private static final long HEAP_FOR_ONE = 512L << 20;
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

    private final String items;
    private final Semaphore turns = new Semaphore(Math.clamp(HeapSize.shareOfHeap(1) / HEAP_FOR_ONE, 1, 64), true);

    private LargeWork(String items) {
        this.items = items;
    }

    /** Blocks. Refuses with {@code OVERLOADED} if no turn comes. */
    public <T> T inTurn(Supplier<T> work) {
        if (!awaitTurn()) {
            throw ErrorCode.OVERLOADED.because(
                    "Other large " + items + " hold the memory that the heap has for them. Try again shortly.");
        }
        try {
            return work.get();
        } finally {
            turns.release();
        }
    }

    private boolean awaitTurn() {
        try {
            return turns.tryAcquire(LONGEST_WAIT.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
