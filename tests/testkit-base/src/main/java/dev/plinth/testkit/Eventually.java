package dev.plinth.testkit;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;

/** Waits on a condition, patiently enough for a busy machine. */
public final class Eventually {
    private Eventually() {}

    /** Repeats assertions until they pass, or fails as their last try did. */
    public static void passes(ThrowingRunnable assertions) {
        polling().untilAsserted(assertions);
    }

    public static void holds(String description, Callable<Boolean> condition) {
        polling().alias(description).until(condition);
    }

    /** For work that is long by itself, and of which several may be under way at once. */
    public static void holdsAtLength(String description, Callable<Boolean> condition) {
        polling().atMost(Duration.ofMinutes(6)).alias(description).until(condition);
    }

    private static ConditionFactory polling() {
        return Awaitility.await()
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .atMost(Duration.ofMinutes(2));
    }
}
