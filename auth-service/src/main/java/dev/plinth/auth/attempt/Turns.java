package dev.plinth.auth.attempt;

import dev.plinth.core.error.ErrorCode;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Makes procedures with the same key take turns, so that guesses sent at once are each counted before the next is
 * tried. Those waiting are bounded by the number of procedures.
 */
public final class Turns {
    private static final int STRIPES = 256;
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

    private final List<Semaphore> stripes =
            Stream.generate(() -> new Semaphore(1, true)).limit(STRIPES).toList();
    private final Semaphore places;

    /** @param atOnce how many may run together, whatever their keys */
    public Turns(int atOnce) {
        this.places = new Semaphore(atOnce, true);
    }

    public <T> T take(String key, Supplier<T> work) {
        return holding(stripes.get(Math.floorMod(key.hashCode(), STRIPES)), () -> holding(places, work));
    }

    private static <T> T holding(Semaphore semaphore, Supplier<T> work) {
        try {
            if (!semaphore.tryAcquire(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
                throw ErrorCode.OVERLOADED.because("Too many sign-ins are under way. Try again shortly.");
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw ErrorCode.UNAVAILABLE.because("The server is stopping. Try again shortly.");
        }
        try {
            return work.get();
        } finally {
            semaphore.release();
        }
    }
}
