package dev.plinth.vector.shard;

import dev.plinth.core.bus.Worker;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/** A {@link Worker} whose steps may be long, and are costly to repeat. */
final class ShardWorker {
    /** For a step with nothing to do. Work wakes it, so this only makes up for a lost hint. */
    static final Duration REST = Duration.ofSeconds(30);

    /** How long one piece of a build, or reading or writing a large snapshot, may take. */
    static final Duration LONGEST_SILENCE = Duration.ofMinutes(15);

    private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(5);

    private final Worker worker;

    ShardWorker(Vertx vertx, String name) {
        this.worker = new Worker(vertx, name).backingOff(REST_AFTER_FAILURE, REST_AFTER_FAILURE);
    }

    /** @param step gives how long to rest */
    void start(Supplier<Duration> step) {
        worker.start(() -> {
            Worker.progress(LONGEST_SILENCE);
            return step.get();
        });
    }

    Optional<String> problem() {
        return worker.problem();
    }

    void wake() {
        worker.retryNow();
    }

    Future<Void> stop() {
        return worker.stop();
    }

    Future<Void> ended() {
        return worker.ended();
    }
}
