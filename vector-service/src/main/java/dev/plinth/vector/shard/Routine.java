package dev.plinth.vector.shard;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A {@link Worker} that remembers why its last step failed, for a shard's status. */
final class Routine {
    /** For a step with nothing to do. Work wakes it, so this only makes up for a lost hint. */
    static final Duration REST = Duration.ofSeconds(30);

    private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(5);

    private final Worker worker;
    private volatile @Nullable String problem;

    Routine(String name) {
        this.worker = new Worker(name);
    }

    /** @param step gives how long to rest */
    void start(Supplier<Duration> step) {
        worker.start(() -> {
            try {
                Duration rest = step.get();
                problem = null;
                return rest;
            } catch (RuntimeException failure) {
                problem = PlinthException.from(failure).getMessage();
                return REST_AFTER_FAILURE;
            }
        });
    }

    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    void wake() {
        worker.wake();
    }

    Future<Void> stop() {
        return worker.stop();
    }

    Future<Void> ended() {
        return worker.ended();
    }
}
