package dev.plinth.store.sql;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.store.StoreErrors;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Runs a schema change again while it cannot get at a table, since it gives up soon so as not to hold up others. */
public final class Patience {
    private static final Duration LIMIT = Duration.ofSeconds(30);
    private static final Duration SHORTEST_PAUSE = Duration.ofMillis(200);

    private Patience() {}

    /** Blocks. */
    public static <T> T whileContended(Supplier<T> attempt) {
        long deadline = System.nanoTime() + LIMIT.toNanos();
        while (true) {
            try {
                return attempt.get();
            } catch (PlinthException refusal) {
                if (refusal.code() != ErrorCode.CONTENDED) {
                    throw refusal;
                }
                if (System.nanoTime() - deadline > 0) {
                    throw StoreErrors.heldTooLong(LIMIT);
                }
                LockSupport.parkNanos(
                        ThreadLocalRandom.current().nextLong(SHORTEST_PAUSE.toNanos(), 4 * SHORTEST_PAUSE.toNanos()));
            }
        }
    }
}
