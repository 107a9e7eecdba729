package dev.plinth.store.admission;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.store.StoreErrors;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stops one statement at the database. Most end sooner by themselves, so the signal is sent only after a moment. It is
 * repeated, because a database ignores one that arrives before the statement has begun. Any thread may use it.
 */
public final class StatementCanceller {
    private static final Logger log = LoggerFactory.getLogger(StatementCanceller.class);
    private static final Duration GRACE = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(2);

    private final Vertx vertx;
    private final Supplier<Future<?>> signal;
    private boolean requested;
    private boolean signalled;
    private boolean ended;

    /** @param signal asks the database to stop the statement */
    public StatementCanceller(Vertx vertx, Supplier<Future<?>> signal) {
        this.vertx = vertx;
        this.signal = signal;
    }

    /** Follows the statement to its end, and stops it on the cancellation, with which it then fails. */
    public <T> Future<T> watch(Future<T> statement, @Nullable Cancellation cancellation) {
        Runnable listener = this::request;
        if (cancellation != null) {
            cancellation.onCancel(listener);
        }
        return statement.transform(_ -> {
            end();
            if (cancellation == null) {
                return statement;
            }
            cancellation.forget(listener);
            return cancellation.isCancelled() ? Future.failedFuture(StoreErrors.cancelled()) : statement;
        });
    }

    public synchronized void request() {
        if (!requested) {
            requested = true;
            signalAfter(GRACE.toMillis());
        }
    }

    /** Whether a signal was sent, which may yet reach whatever runs next on the statement's connection. */
    public synchronized boolean signalled() {
        return signalled;
    }

    private void signalAfter(long millis) {
        vertx.setTimer(millis, _ -> {
            if (maySignal()) {
                signal.get()
                        .timeout(LONGEST_PAUSE.toMillis(), TimeUnit.MILLISECONDS)
                        .onFailure(failure -> log.debug("Cannot stop a statement: {}", failure.getMessage()))
                        .onComplete(_ -> signalAfter(Math.min(2 * millis, LONGEST_PAUSE.toMillis())));
            }
        });
    }

    private synchronized boolean maySignal() {
        signalled |= !ended;
        return !ended;
    }

    private synchronized void end() {
        ended = true;
    }
}
