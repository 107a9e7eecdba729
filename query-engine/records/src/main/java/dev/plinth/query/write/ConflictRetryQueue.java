package dev.plinth.query.write;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.TableName;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Lets the writes to the same tables that lost a conflict try again one at a time, since all at once they would meet
 * again. A turn is no lock: one that lasts long, as behind a row that is held, is not waited for. Safe to share between
 * threads.
 */
final class ConflictRetryQueue {
    private static final Duration LONGEST_TURN = Duration.ofSeconds(2);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

    private final Map<Set<TableName>, Turn> last = new ConcurrentHashMap<>();

    private record Turn(CountDownLatch begun, CountDownLatch ended) {}

    /** Blocks. */
    <T> T inTurn(Set<TableName> tables, Supplier<T> attempt) {
        Turn own = new Turn(new CountDownLatch(1), new CountDownLatch(1));
        Turn before = last.put(tables, own);
        try {
            if (before != null && before.begun().await(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
                before.ended().await(LONGEST_TURN.toMillis(), TimeUnit.MILLISECONDS);
            }
            own.begun().countDown();
            return attempt.get();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw ErrorCode.UNAVAILABLE.because("The server is stopping. Try again shortly.");
        } finally {
            own.ended().countDown();
            last.remove(tables, own);
        }
    }
}
