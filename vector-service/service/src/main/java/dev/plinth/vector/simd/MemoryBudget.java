package dev.plinth.vector.simd;

import dev.plinth.core.error.ErrorCode;

/** The memory that all the indexes of this process may take. Safe to share between threads. */
public final class MemoryBudget {
    private final long limit;
    private long taken;

    public MemoryBudget(long limit) {
        this.limit = limit;
    }

    public long limit() {
        return limit;
    }

    public synchronized long taken() {
        return taken;
    }

    public synchronized void take(long bytes) {
        if (taken + bytes > limit) {
            throw ErrorCode.OVERLOADED.because(
                    "The vector indexes would take more than " + limit + " bytes of memory (SEARCH_MEMORY_LIMIT).");
        }
        taken += bytes;
    }

    /** For what cannot be refused. */
    public synchronized void count(long bytes) {
        taken += bytes;
    }

    public synchronized void give(long bytes) {
        taken -= bytes;
    }
}
