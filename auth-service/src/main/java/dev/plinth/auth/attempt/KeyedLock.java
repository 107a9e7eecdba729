package dev.plinth.auth.attempt;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Trace;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Runs work with the same key one at a time, so that guesses sent at once are each counted before the next is
 * tried. Those waiting are bounded by the number of procedures.
 */
public final class KeyedLock {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

    /** Fewer than one address may have under way, so that a flood for one email leaves room for its neighbours. */
    private static final int MOST_WAITING_FOR_A_KEY = 192;

    private final Cache<String, Semaphore> locks =
            Caffeine.newBuilder().weakValues().build();
    private final FairQueue places;

    /** @param atOnce how many of one client may run together, whatever their keys */
    public KeyedLock(int atOnce) {
        this.places = new FairQueue(atOnce, atOnce);
    }

    public <T> T withLock(String key, Supplier<T> work) {
        Semaphore lock = locks.get(key, _ -> new Semaphore(1, true));
        acquire(lock);
        try (FairQueue.Place place = places.await(Trace.currentClient(), LONGEST_WAIT)) {
            if (place == null) {
                throw overloaded();
            }
            return work.get();
        } finally {
            lock.release();
        }
    }

    private static void acquire(Semaphore lock) {
        try {
            if (lock.getQueueLength() >= MOST_WAITING_FOR_A_KEY
                    || !lock.tryAcquire(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
                throw overloaded();
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw ErrorCode.UNAVAILABLE.because("The server is stopping. Try again shortly.");
        }
    }

    private static PlinthException overloaded() {
        return ErrorCode.OVERLOADED.because("Too many sign-ins are under way. Try again shortly.");
    }
}
