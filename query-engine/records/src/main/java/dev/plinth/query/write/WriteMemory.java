package dev.plinth.query.write;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.telemetry.Trace;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The heap that one transaction holds in rows and in unsent events. A small amount is not counted, since the number of
 * transactions is bounded. More is charged to the {@link Budget}. When that is full, one transaction at a time may
 * exceed it and the others wait, so transactions that each hold some memory cannot deadlock.
 */
final class WriteMemory implements AutoCloseable {
    private static final long FREE = 256 << 10;
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(8);

    private final Budget budget;
    private final FairShare.Claim claim;
    private final FairShare.Claim ofHeap = HeapBudget.claim(Trace.currentClient());
    private long claimed;
    private boolean hasTurn;
    private long rows;
    private long events;

    /** The part of {@link #rows} that work further out still needs. */
    private long pinned;

    /** What all transactions divide: a part of the {@link HeapBudget} that leaves room for their answers. */
    static final class Budget {
        private final FairShare share = new FairShare(HeapSize.shareOfHeap(1.0 / 16), HeapSize.shareOfHeap(1.0 / 32));
        private final Semaphore turn = new Semaphore(1, true);
        private final long mostForOne;

        Budget(long mostForOne) {
            this.mostForOne = mostForOne;
        }
    }

    WriteMemory(Budget budget) {
        this.budget = budget;
        this.claim = budget.share.claim(Trace.currentClient());
    }

    /** For a row that could be read again later. It never blocks, and says no once a page is held. */
    boolean tryHold(long bytes) {
        boolean held = rows - pinned < HeapSize.PAGE && tryCover(bytes);
        rows += held ? bytes : 0;
        return held;
    }

    /** Until {@link #settle}. Blocks, or refuses. */
    void hold(long bytes) {
        cover(bytes);
        rows += bytes;
    }

    /** Until {@link #releaseEvents}. Blocks, or refuses. */
    void holdEvent(long bytes) {
        cover(bytes);
        events += bytes;
    }

    void releaseEvents(long bytes) {
        events -= bytes;
        giveBack();
    }

    /** Says that the rows are no longer needed, except those held before the enclosing {@link #pinning}. */
    void settle() {
        rows = pinned;
        giveBack();
    }

    /** Keeps what is held now through the work, whatever that settles. */
    <T> T pinning(Supplier<T> work) {
        long outer = pinned;
        pinned = rows;
        try {
            return work.get();
        } finally {
            pinned = outer;
        }
    }

    @Override
    public void close() {
        rows = 0;
        events = 0;
        giveBack();
    }

    /**
     * Only what is already held is compared with the limit, so that a single record of any size can be changed or
     * deleted.
     */
    private void cover(long bytes) {
        if (rows + events > budget.mostForOne) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The write would hold more than " + budget.mostForOne
                    + " bytes of records in memory (MAX_WRITE_MEMORY). Do it in parts.");
        }
        if (!tryCover(bytes)) {
            awaitTurn();
        }
    }

    private boolean tryCover(long bytes) {
        long lacking = rows + events + bytes - FREE - claimed;
        if (lacking <= 0 || hasTurn) {
            return true;
        }
        return tryClaim(lacking);
    }

    private boolean tryClaim(long bytes) {
        if (!claim.tryGrow(bytes)) {
            return false;
        }
        if (!ofHeap.tryGrow(bytes)) {
            claim.shrink(bytes);
            return false;
        }
        claimed += bytes;
        return true;
    }

    private void awaitTurn() {
        try {
            hasTurn = budget.turn.tryAcquire(LONGEST_WAIT.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        if (!hasTurn) {
            throw ErrorCode.OVERLOADED.because(
                    "Other writes of large records hold the memory for writes (MAX_WRITE_MEMORY). Try again shortly.");
        }
    }

    private void giveBack() {
        long spare = claimed - Math.max(0, rows + events - FREE);
        if (spare > 0) {
            claim.shrink(spare);
            ofHeap.shrink(spare);
            claimed -= spare;
        }
        if (spare < 0 && hasTurn && tryClaim(-spare)) {
            spare = 0;
        }
        if (spare >= 0 && hasTurn) {
            hasTurn = false;
            budget.turn.release();
        }
    }
}
