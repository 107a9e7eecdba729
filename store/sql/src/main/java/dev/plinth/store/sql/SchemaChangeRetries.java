package dev.plinth.store.sql;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Backoff;
import dev.plinth.store.StoreErrors;
import java.time.Duration;
import java.util.function.Supplier;

/** A schema change waits only briefly for a table's lock, so that it does not hold up others. This runs it again. */
public final class SchemaChangeRetries {
    private static final Duration LIMIT = Duration.ofSeconds(30);
    private static final Backoff RETRY = Backoff.fixed(Duration.ofMillis(800)).withJitter(0.75);

    private SchemaChangeRetries() {}

    /** Blocks. */
    public static <T> T whileContended(Supplier<T> attempt) {
        Backoff.Attempts attempts = RETRY.within(LIMIT);
        while (true) {
            try {
                return attempt.get();
            } catch (PlinthException refusal) {
                if (refusal.code() != ErrorCode.CONTENDED) {
                    throw refusal;
                }
                if (!attempts.awaitNext()) {
                    throw StoreErrors.heldTooLong(LIMIT);
                }
            }
        }
    }
}
