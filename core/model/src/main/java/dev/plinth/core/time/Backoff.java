package dev.plinth.core.time;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The retry policy: how long to wait after each failure. The delay starts at {@code first}, is multiplied by
 * {@code factor} after each further failure, and stops growing at {@code longest}.
 *
 * @param jitter the largest share of a delay that is taken off at random, so that rivals do not try again together
 */
public record Backoff(Duration first, int factor, Duration longest, double jitter) {
    public Backoff {
        if (first.isNegative() || factor < 1 || longest.compareTo(first) < 0 || jitter < 0 || jitter > 1) {
            throw new IllegalArgumentException("A backoff needs 0 <= first <= longest, factor >= 1 and jitter in 0..1");
        }
    }

    public static Backoff fixed(Duration delay) {
        return exponential(delay, 1, delay);
    }

    public static Backoff doubling(Duration first, Duration longest) {
        return exponential(first, 2, longest);
    }

    public static Backoff exponential(Duration first, int factor, Duration longest) {
        return new Backoff(first, factor, longest, 0);
    }

    public Backoff withJitter(double share) {
        return new Backoff(first, factor, longest, share);
    }

    /** The wait after this many failures in a row, counted from 1. */
    public Duration delay(int failures) {
        Duration delay = first;
        boolean grows = factor > 1 && first.isPositive();
        for (int failure = 1; grows && failure < failures && delay.compareTo(longest) < 0; failure++) {
            delay = delay.multipliedBy(factor);
        }
        delay = delay.compareTo(longest) < 0 ? delay : longest;
        return jitter == 0
                ? delay
                : delay.minusNanos(
                        (long) (delay.toNanos() * ThreadLocalRandom.current().nextDouble(jitter)));
    }

    /** Blocks for {@link #delay}. */
    public void pause(int failures) {
        LockSupport.parkNanos(delay(failures).toNanos());
    }

    /** Begins a series of tries that may go on for this long. */
    public Attempts within(Duration limit) {
        return new Attempts(this, Deadline.in(limit));
    }

    /** One series of tries with a time limit. One thread at a time may use it. */
    public static final class Attempts {
        private final Backoff backoff;
        private final Deadline deadline;
        private int failures;

        private Attempts(Backoff backoff, Deadline deadline) {
            this.backoff = backoff;
            this.deadline = deadline;
        }

        /** Zero once the time is up. */
        public Duration timeLeft() {
            Duration left = deadline.remaining();
            return left.isNegative() ? Duration.ZERO : left;
        }

        /** Blocks until the next try is due. Returns false, at once, if the time is up. */
        public boolean awaitNext() {
            if (deadline.hasPassed()) {
                return false;
            }
            backoff.pause(++failures);
            return true;
        }

        /** Blocks until the condition holds. Returns false if the time is up first. */
        public boolean until(BooleanSupplier condition) {
            while (!condition.getAsBoolean()) {
                if (!awaitNext()) {
                    return false;
                }
            }
            return true;
        }
    }
}
