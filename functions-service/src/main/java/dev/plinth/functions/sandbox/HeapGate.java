package dev.plinth.functions.sandbox;

import dev.plinth.core.time.Deadline;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Keeps calls that each fit a process's heap from overfilling it together. It counts the JSON that each call has been
 * given. One that is to be given much waits while others hold too much, and then never waits again, so that it can end.
 */
final class HeapGate {
    /** Calls that have been given less go uncounted. */
    private static final long SMALL = 64 * 1024;

    /** Parsed JSON takes several times its length, and scripts copy it. */
    private static final int HEAP_FOR_EACH_BYTE = 12;

    private final long capacity;
    private long used;

    HeapGate(long heapMegabytes) {
        this.capacity = heapMegabytes * 1024 * 1024 / HEAP_FOR_EACH_BYTE;
    }

    /** One call's count. It belongs to that call's thread. */
    final class Pass implements AutoCloseable {
        private long given;
        private long counted;

        /** Blocks for at most that long, and then goes on all the same. Gives the time that it waited. */
        Duration give(long bytes, Duration longest) throws InterruptedException {
            given += bytes;
            // A long loop over pages does not hold them all, so no call keeps every other out.
            long total = Math.min(given, capacity / 2);
            if (given < SMALL || total == counted) {
                return Duration.ZERO;
            }
            Duration waited = take(total - counted, counted == 0 ? longest : Duration.ZERO);
            counted = total;
            return waited;
        }

        @Override
        public void close() {
            if (counted > 0) {
                giveBack(counted);
            }
        }
    }

    synchronized boolean isFull() {
        return used > capacity / 2;
    }

    private synchronized Duration take(long bytes, Duration longest) throws InterruptedException {
        long began = System.nanoTime();
        Deadline end = Deadline.in(longest);
        while (used + bytes > capacity && !end.hasPassed()) {
            TimeUnit.NANOSECONDS.timedWait(this, end.remaining().toNanos());
        }
        used += bytes;
        return Duration.ofNanos(System.nanoTime() - began);
    }

    private synchronized void giveBack(long bytes) {
        used -= bytes;
        notifyAll();
    }
}
