package dev.plinth.core.bus;

import dev.plinth.core.telemetry.LoopWatch;
import dev.plinth.core.telemetry.Watchdog;
import io.vertx.core.Closeable;
import io.vertx.core.Completable;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * A loop on a verticle's event loop, which ends with the verticle. Like a {@link Worker}, it survives any failure, and
 * the {@link Watchdog} reports it when it stalls. A tick is passed over while the last step is still under way.
 */
public final class Periodic implements Closeable {
    private final LoopWatch watch;
    private final Duration interval;
    private final Supplier<Future<?>> step;
    private volatile boolean busy;

    private Periodic(LoopWatch watch, Duration interval, Supplier<Future<?>> step) {
        this.watch = watch;
        this.interval = interval;
        this.step = step;
    }

    /** Call it from a verticle's {@code start}. The first step comes after one interval. */
    public static void start(Vertx vertx, String name, Duration interval, Supplier<Future<?>> step) {
        Periodic loop = new Periodic(Watchdog.of(vertx).watch(name, LoopWatch.Kind.ORDINARY), interval, step);
        loop.watch.expectIn(interval);
        ((ContextInternal) vertx.getOrCreateContext()).closeFuture().add(loop);
        vertx.setPeriodic(interval.toMillis(), _ -> loop.tick());
    }

    /** As {@link #start}, for a step that is over when it returns. */
    public static void run(Vertx vertx, String name, Duration interval, Runnable step) {
        start(vertx, name, interval, () -> {
            step.run();
            return Future.succeededFuture();
        });
    }

    @Override
    public void close(Completable<Void> completion) {
        watch.close();
        completion.succeed();
    }

    private void tick() {
        if (busy) {
            return;
        }
        busy = true;
        watch.begin(null);
        Future.succeededFuture().compose(_ -> step.get().mapEmpty()).onComplete(outcome -> {
            watch.end(outcome.cause());
            watch.expectIn(interval);
            busy = false;
        });
    }
}
