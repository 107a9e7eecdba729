package dev.plinth.core.bus;

import dev.plinth.core.telemetry.LoopWatch;
import dev.plinth.core.telemetry.Watchdog;
import dev.plinth.core.time.Backoff;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A loop on a virtual thread of its own, which rests between steps until it is woken or its rest is over. Whatever a
 * step throws, it is tried again after a {@link Backoff}, so an outage of something it needs is simply waited out.
 * The {@link Watchdog} reports a step that does not end, and steps that keep failing, under the loop's name.
 */
public final class Worker {

    private final Watchdog watchdog;
    private final String name;
    private final LoopWatch.Kind kind;
    private final Semaphore wakeUps = new Semaphore(0);
    private final Semaphore retries = new Semaphore(0);
    private final Promise<Void> ended = Promise.promise();
    private Backoff backoff = Backoff.doubling(Duration.ofMillis(250), Duration.ofSeconds(2));
    private volatile @Nullable LoopWatch watch;
    private volatile boolean stopped;

    /** One step, which may block. It gives how long to rest. */
    @FunctionalInterface
    public interface Step {
        Duration run() throws InterruptedException;
    }

    public Worker(Vertx vertx, String name) {
        this(Watchdog.of(vertx), name, LoopWatch.Kind.ORDINARY);
    }

    /** For a loop that belongs to no Vert.x instance. */
    public Worker(String name) {
        this(Watchdog.ofProcess(), name, LoopWatch.Kind.ORDINARY);
    }

    private Worker(Watchdog watchdog, String name, LoopWatch.Kind kind) {
        this.watchdog = watchdog;
        this.name = name;
        this.kind = kind;
    }

    /**
     * A loop whose stall makes the node unready. Use it only where no user can cause a stall, and the node cannot work
     * without it.
     */
    public static Worker essential(Vertx vertx, String name) {
        return new Worker(Watchdog.of(vertx), name, LoopWatch.Kind.ESSENTIAL);
    }

    /** Tells that the long step on this thread is getting on, and so has not stalled. Outside a step it does nothing. */
    public static void progress() {
        progress(Duration.ZERO);
    }

    /** As {@link #progress()}, before a piece of work that may honestly take this long. */
    public static void progress(Duration nextWithin) {
        LoopWatch.current().ifPresent(current -> current.progress(nextWithin));
    }

    /** Counts the step on this thread as failed, though it goes on with other work and chooses its own rest. */
    public static void noteFailure(Throwable failure) {
        LoopWatch.current().ifPresent(current -> current.noteFailure(failure));
    }

    /** For steps that are costly to repeat. Call it before {@link #start}. */
    public Worker backingOff(Backoff afterFailures) {
        backoff = afterFailures;
        return this;
    }

    public void start(Step step) {
        LoopWatch own = watchdog.watch(name, kind);
        watch = own;
        Thread.ofVirtual().name(name).start(() -> {
            try (own) {
                loop(step, own);
            } finally {
                ended.complete();
            }
        });
    }

    /** Ends the present rest, or the next one, but not a pause after a failure. Any thread may call it. */
    public void wake() {
        wakeUps.release();
    }

    /** As {@link #wake}, and also ends a pause after a failure. */
    public void retryNow() {
        retries.release();
        wake();
    }

    /** Why the last step failed. Empty when it did not. */
    public Optional<String> problem() {
        return Optional.ofNullable(watch).flatMap(LoopWatch::problem);
    }

    /** Completes when the step under way has ended. A step may call it. */
    public Future<Void> stop() {
        stopped = true;
        retryNow();
        return ended();
    }

    public Future<Void> ended() {
        return ended.future();
    }

    private void loop(Step step, LoopWatch own) {
        int failures = 0;
        while (!stopped) {
            wakeUps.drainPermits();
            retries.drainPermits();
            Optional<Duration> rest = own.step(step::run);
            failures = rest.isPresent() ? 0 : failures + 1;
            Duration pause = backoff.delay(failures);
            own.expectIn(rest.filter(Duration::isPositive).orElse(pause));
            await(rest.isPresent() ? wakeUps : retries, rest.orElse(pause));
        }
    }

    /** Only {@link #stop} ends the loop: an interrupt, which an extension's code may leave behind, is cleared. */
    private void await(Semaphore signal, Duration longest) {
        try {
            var _ = stopped || signal.tryAcquire(longest.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException cleared) {
            await(signal, longest);
        }
    }
}
