package dev.plinth.query.write;

import dev.plinth.store.TableUse;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Lets the writes to the same tables that lost a conflict try again one at a time, since all at once they would meet
 * again. A turn is no lock: one that lasts long, as behind a row that is held, is not waited for. Safe to share between
 * threads.
 */
public final class ConflictRetryQueue {
    private static final Duration LONGEST_TURN = Duration.ofSeconds(2);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

    private final Map<TableUse, Turn> last = new ConcurrentHashMap<>();

    private record Turn(CountDownLatch begun, CountDownLatch ended) {}

    /** Blocks. */
    public <T> T inTurn(TableUse tables, Callable<T> attempt) throws Exception {
        Turn own = new Turn(new CountDownLatch(1), new CountDownLatch(1));
        Turn before = last.put(tables, own);
        try {
            if (before != null && before.begun().await(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
                before.ended().await(LONGEST_TURN.toMillis(), TimeUnit.MILLISECONDS);
            }
            own.begun().countDown();
            return attempt.call();
        } finally {
            own.ended().countDown();
            last.remove(tables, own);
        }
    }
}
