package dev.plinth.core.telemetry;

import dev.plinth.core.error.PlinthException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How one background loop is doing, as it tells the {@link Watchdog}. It has stalled when its next sign of life is
 * overdue, or when its steps have done nothing but fail, for longer than the watchdog's patience.
 */
public final class LoopWatch implements AutoCloseable {
    private static final ScopedValue<LoopWatch> CURRENT = ScopedValue.newInstance();
    private static final Logger log = LoggerFactory.getLogger(LoopWatch.class);
    private static final int FRAMES_LOGGED = 8;

    private final Watchdog watchdog;
    private final Key key;
    private final LongAdder failures;

    /** When the next sign of life is expected, as {@link System#nanoTime}. */
    private long dueAt = System.nanoTime();

    private long lastSign = dueAt;
    private boolean inStep;
    private @Nullable Thread thread;
    private long progressInStep;
    private boolean failedInStep;
    private @Nullable Streak streak;

    /** What the watchdog watches. */
    public enum Kind {
        /** A loop that the node cannot serve without. */
        ESSENTIAL,
        ORDINARY,
        /** Work on one record, whose next step another node may take. It is forgotten when none comes. */
        JOB
    }

    /** @param id tells apart the loops of one name, and only the log shows that of a job */
    record Key(String name, Kind kind, Object id) {}

    /**
     * Failures with no success between them.
     *
     * @param progress how many reports of progress a step must exceed to have got past the last failure
     */
    private record Streak(long first, long last, long progress, Class<?> type, String problem) {}

    LoopWatch(Watchdog watchdog, Key key, LongAdder failures) {
        this.watchdog = watchdog;
        this.key = key;
        this.failures = failures;
    }

    /** The watch of the step that this thread is running. */
    public static Optional<LoopWatch> current() {
        return CURRENT.isBound() ? Optional.of(CURRENT.get()) : Optional.empty();
    }

    /** Runs a step on this thread. Empty when it failed, whatever it threw. */
    public <T> Optional<T> step(Callable<T> step) {
        begin(Thread.currentThread());
        try {
            T result = ScopedValue.where(CURRENT, this).call(step::call);
            end(null);
            return Optional.of(result);
        } catch (Throwable failure) {
            end(failure);
            return Optional.empty();
        }
    }

    /** @param runner null for a step that has no thread of its own */
    public synchronized void begin(@Nullable Thread runner) {
        inStep = true;
        thread = runner;
        progressInStep = 0;
        failedInStep = false;
        lastSign = System.nanoTime();
        dueAt = lastSign;
    }

    /** @param failure null when the step succeeded */
    public synchronized void end(@Nullable Throwable failure) {
        inStep = false;
        thread = null;
        if (failure != null) {
            fail(failure, progressInStep);
            dueAt = System.nanoTime();
        } else if (!failedInStep) {
            streak = null;
        }
    }

    /** The next sign of life is not due for this long. */
    public synchronized void expectIn(Duration time) {
        dueAt = System.nanoTime() + time.toNanos();
    }

    /** A step that gets further than the one that last failed ends the failures, though it has not ended itself. */
    public synchronized void progress(Duration nextWithin) {
        lastSign = System.nanoTime();
        expectIn(nextWithin);
        progressInStep++;
        if (streak != null && progressInStep > streak.progress()) {
            streak = null;
        }
    }

    /** Counts the step as failed, though it goes on. */
    public synchronized void noteFailure(Throwable failure) {
        fail(failure, Long.MAX_VALUE);
    }

    /** Why the last step failed, in words that are safe for an admin. Empty when it did not. */
    public synchronized Optional<String> problem() {
        return Optional.ofNullable(streak).map(Streak::problem);
    }

    /** For a loop that has ended. */
    @Override
    public void close() {
        watchdog.forget(key, this);
    }

    Key key() {
        return key;
    }

    /** Why it counts as stalled, for the log. */
    synchronized Optional<String> stall(Duration patience) {
        if (streak != null && streak.last() - streak.first() > patience.toNanos()) {
            return Optional.of("it keeps failing: " + streak.problem());
        }
        if (!isOverdue(patience) || isLeft(patience)) {
            return Optional.empty();
        }
        return Optional.of(inStep ? "a step does not end" + place(thread) : "its next step does not begin");
    }

    synchronized boolean isLeft(Duration patience) {
        return key.kind() == Kind.JOB && !inStep && isOverdue(patience);
    }

    private boolean isOverdue(Duration patience) {
        return System.nanoTime() - dueAt > patience.toNanos();
    }

    /** An unexpected failure is logged with its stack trace, but not again while it repeats. */
    private void fail(Throwable failure, long progress) {
        failures.increment();
        failedInStep = true;
        String problem = streak != null && streak.type() == failure.getClass() && !(failure instanceof PlinthException)
                ? streak.problem()
                : PlinthException.from(failure).getMessage();
        log.debug("{} will try again: {}", key.name(), problem);
        streak = new Streak(
                streak == null ? lastSign : streak.first(), System.nanoTime(), progress, failure.getClass(), problem);
    }

    private static String place(@Nullable Thread stuck) {
        return stuck == null
                ? ""
                : Arrays.stream(stuck.getStackTrace())
                        .filter(frame -> frame.getModuleName() == null)
                        .limit(FRAMES_LOGGED)
                        .map(StackTraceElement::toString)
                        .collect(Collectors.joining(" < ", ", at ", ""));
    }
}
