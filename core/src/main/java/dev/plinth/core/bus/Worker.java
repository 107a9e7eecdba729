package dev.plinth.core.bus;

import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A loop on a virtual thread of its own, which rests between steps until it is woken or its rest is over. A step that
 * fails is tried again after a pause, so an outage of something it needs is simply waited out.
 */
public final class Worker {
    private static final Logger log = LoggerFactory.getLogger(Worker.class);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMillis(500);

    private final String name;
    private final Semaphore wakeUps = new Semaphore(0);
    private final Promise<Void> ended = Promise.promise();
    private volatile boolean stopped;

    /** One step, which may block. It gives how long to rest. */
    @FunctionalInterface
    public interface Step {
        Duration run() throws InterruptedException;
    }

    public Worker(String name) {
        this.name = name;
    }

    public void start(Step step) {
        Thread.ofVirtual().name(name).start(() -> {
            try {
                while (!stopped) {
                    runOnce(step);
                }
            } catch (InterruptedException interrupted) {
                Thread.currentThread().interrupt();
            } finally {
                ended.complete();
            }
        });
    }

    /** Ends the present rest, or the next one. Any thread may call it. */
    public void wake() {
        wakeUps.release();
    }

    /** Completes when the step under way has ended. A step may call it. */
    public Future<Void> stop() {
        stopped = true;
        wake();
        return ended();
    }

    public Future<Void> ended() {
        return ended.future();
    }

    private void runOnce(Step step) throws InterruptedException {
        wakeUps.drainPermits();
        try {
            Duration rest = step.run();
            if (!stopped && wakeUps.tryAcquire(rest.toNanos(), TimeUnit.NANOSECONDS)) {
                log.trace("{} was woken", name);
            }
        } catch (RuntimeException failure) {
            if (!stopped) {
                log.debug(
                        "{} will try again: {}",
                        name,
                        PlinthException.from(failure).getMessage());
                Thread.sleep(PAUSE_AFTER_FAILURE);
            }
        }
    }
}
