package dev.plinth.store;

import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Future;
import java.util.function.Supplier;

/**
 * Refuses reads at once while the database is too far behind, where the pool would make each wait first. A burst is let
 * in whole: only a queue that has stood for a fifth of the pool's wait is held to what the database does in that time.
 */
public final class Backlog {
    private static final int SHARE_OF_POOL_WAIT = 5;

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

    public <T> Future<T> run(Supplier<Future<T>> read) {
        if (!enter()) {
            return Future.failedFuture(
                    ErrorCode.OVERLOADED.because("The database is behind with its reads. Try again shortly."));
        }
        try {
            return read.get().andThen(outcome -> leave(outcome.succeeded()));
        } catch (RuntimeException failure) {
            leave(false);
            throw failure;
        }
    }

    private synchronized boolean enter() {
        long now = System.nanoTime();
        long elapsed = now - periodStart;
        if (underWay < poolSize) {
            beginPeriod(now, Long.MAX_VALUE);
        } else if (elapsed > periodNanos) {
            beginPeriod(now, 2L * poolSize + answeredInPeriod * periodNanos / elapsed);
        }
        if (underWay >= mostUnderWay) {
            return false;
        }
        underWay++;
        return true;
    }

    private void beginPeriod(long now, long limit) {
        periodStart = now;
        answeredInPeriod = 0;
        mostUnderWay = limit;
    }

    private synchronized void leave(boolean answered) {
        underWay--;
        answeredInPeriod += answered ? 1 : 0;
    }
}
