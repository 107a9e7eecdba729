package dev.plinth.store.admission;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.store.StoreSettings;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;

/**
 * Load shedding for reads: when the database is too far behind, a request is refused at once instead of after a wait.
 *
 * <p>A short burst is always let in. Only when the queue has not emptied for a tenth of the pool's wait is it limited,
 * to the number of reads that the database finishes in that time. Then only clients that already have their share of
 * the queue are refused.
 */
public final class Backlog {
    private static final int SHARE_OF_POOL_WAIT = 10;

    private final int poolSize;
    private final long periodNanos;
    private final Map<String, Integer> byClient = new HashMap<>();
    private int underWay;
    private boolean moving;
    private long mostUnderWay = Long.MAX_VALUE;
    private long periodStart = System.nanoTime();
    private long answeredInPeriod;

    public Backlog(StoreSettings settings) {
        this.poolSize = settings.poolSize();
        this.periodNanos = settings.poolWait().toNanos() / SHARE_OF_POOL_WAIT;
    }

    /** Counts a read until it ends. */
    public <T> Future<T> counting(Future<T> read) {
        String client = Trace.currentClient();
        enter(client);
        return read.andThen(outcome -> leave(client, outcome.succeeded()));
    }

    /** Throws {@code OVERLOADED} if there is no room for more. */
    public synchronized void admit() {
        if (isBehind()) {
            throw refusal();
        }
    }

    /**
     * As {@link #admit}, but refuses nothing while no read finishes at all, since those reads are probably waiting for
     * a lock.
     */
    synchronized void admitIfMoving() {
        if (isBehind() && moving) {
            throw refusal();
        }
    }

    private static PlinthException refusal() {
        return ErrorCode.OVERLOADED.because("The database is behind with its reads. Try again shortly.");
    }

    private boolean isBehind() {
        if (underWay < poolSize) {
            return false;
        }
        long now = System.nanoTime();
        long elapsed = now - periodStart;
        if (elapsed > periodNanos) {
            moving = answeredInPeriod > 0;
            beginPeriod(now, 2L * poolSize + answeredInPeriod * periodNanos / elapsed);
        }
        return underWay >= mostUnderWay
                && byClient.getOrDefault(Trace.currentClient(), 0) >= mostUnderWay / byClient.size();
    }

    private synchronized void enter(String client) {
        ConnectionQuota.count(byClient, client, 1);
        if (underWay++ < poolSize) {
            beginPeriod(System.nanoTime(), Long.MAX_VALUE);
        }
    }

    private synchronized void leave(String client, boolean answered) {
        ConnectionQuota.count(byClient, client, -1);
        underWay--;
        answeredInPeriod += answered ? 1 : 0;
    }

    private void beginPeriod(long now, long limit) {
        periodStart = now;
        answeredInPeriod = 0;
        mostUnderWay = limit;
    }
}
