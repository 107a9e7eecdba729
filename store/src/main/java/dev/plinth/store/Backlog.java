package dev.plinth.store;

import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;

/**
 * Tells when the database is too far behind with its reads, so that a request is refused at once, and not after waiting
 * for the pool. A burst is let in whole: only a queue that has stood for a tenth of the pool's wait is held to what the
 * database does in that time.
 */
public final class Backlog {
    private static final int SHARE_OF_POOL_WAIT = 10;

    private final int poolSize;
    private final long periodNanos;
    private int underWay;
    private long mostUnderWay = Long.MAX_VALUE;
    private long periodStart = System.nanoTime();
    private long answeredInPeriod;

    public Backlog(StoreSettings settings) {
        this.poolSize = settings.poolSize();
        this.periodNanos = settings.poolWait().toNanos() / SHARE_OF_POOL_WAIT;
    }

    /** Counts a read until it ends. */
    public <T> Future<T> counting(Future<T> read) {
        enter();
        return read.andThen(outcome -> leave(outcome.succeeded()));
    }

    /** Throws {@code OVERLOADED} if there is no room for more. */
    public synchronized void admit() {
        if (underWay < poolSize) {
            return;
        }
        long now = System.nanoTime();
        long elapsed = now - periodStart;
        if (elapsed > periodNanos) {
            beginPeriod(now, 2L * poolSize + answeredInPeriod * periodNanos / elapsed);
        }
        if (underWay >= mostUnderWay) {
            throw ErrorCode.OVERLOADED.because("The database is behind with its reads. Try again shortly.");
        }
    }

    private synchronized void enter() {
        if (underWay++ < poolSize) {
            beginPeriod(System.nanoTime(), Long.MAX_VALUE);
        }
    }

    private synchronized void leave(boolean answered) {
        underWay--;
        answeredInPeriod += answered ? 1 : 0;
    }

    private void beginPeriod(long now, long limit) {
        periodStart = now;
        answeredInPeriod = 0;
        mostUnderWay = limit;
    }
}
