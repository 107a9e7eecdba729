package dev.plinth.core.capacity;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.memory.HeapSize;

/** The part of this process's heap that all requests together may hold, divided fairly between their clients. */
public final class HeapBudget {
    /** What one client may have, and so the most that one request can hold. */
    public static final long CAPACITY = HeapSize.shareOfHeap(0.4);

    private static final long RESERVE = HeapSize.shareOfHeap(0.08);
    private static final long SMALL = 256 * 1024;
    private static final FairShare SHARES = new FairShare(CAPACITY, RESERVE, SMALL);

    private HeapBudget() {}

    public static FairShare.Claim claim(String client) {
        return SHARES.claim(client);
    }

    public static long used() {
        return SHARES.used();
    }

    public static PlinthException exhausted() {
        return ErrorCode.OVERLOADED.because(
                "Too many large requests are under way for this server's memory (-Xmx). Try again shortly.");
    }
}
