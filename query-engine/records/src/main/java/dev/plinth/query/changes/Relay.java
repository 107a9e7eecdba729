package dev.plinth.query.changes;

import static dev.plinth.core.settings.SettingRegistry.STREAM_MAX_IDLE;
import static dev.plinth.core.settings.SettingRegistry.STREAM_MAX_LENGTH;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.redis.EventStreams;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gives committed events their positions and passes them on. It is woken by this node's commits, and polls for the others'. */
final class Relay implements EventSequencer {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

    /** Each round is a commit of its own, so under load rounds are spaced out and grow larger. */
    private static final Duration SHORTEST_ROUND = Duration.ofMillis(15);

    private final Bus bus;
    private final Outbox outbox;
    private final Worker worker;
    private final RedisLink redis;
    private final EventStreams.Bounds bounds;
    private final AtomicReference<Promise<Void>> nextDrain = new AtomicReference<>(Promise.promise());
    private @Nullable StreamPublisher publisher;

    Relay(Bus bus, Outbox outbox, Worker worker, Settings settings) {
        this.bus = bus;
        this.outbox = outbox;
        this.worker = worker;
        this.redis = new RedisLink(bus.vertx(), settings, 1);
        this.bounds = new EventStreams.Bounds(settings.get(STREAM_MAX_LENGTH), settings.get(STREAM_MAX_IDLE));
    }

    /** Completes once everything that had committed before the call has its position. */
    @Override
    public Future<Void> drained() {
        Future<Void> drained = requireNonNull(nextDrain.get()).future();
        worker.wake();
        return drained;
    }

    @Override
    public Duration step() throws InterruptedException {
        long started = System.nanoTime();
        Promise<Void> drain = requireNonNull(nextDrain.getAndSet(Promise.promise()));
        try {
            Outbox.Numbered numbered;
            do {
                numbered = outbox.number();
                passOn(numbered.batches());
                Worker.progress();
            } while (numbered.more());
            drain.complete();
            if (!numbered.batches().isEmpty()) {
                Thread.sleep(SHORTEST_ROUND.minusNanos(System.nanoTime() - started));
            }
            return POLL_INTERVAL;
        } catch (RuntimeException | Error failure) {
            drain.tryFail(failure);
            throw failure;
        }
    }

    @Override
    public void close() {
        redis.close();
    }

    private void passOn(List<Outbox.Batch> batches) {
        if (publisher == null) {
            publisher = new StreamPublisher(outbox, new EventStreams(redis, outbox.installation()), bounds);
        }
        publisher.publish(batches);
        if (!batches.isEmpty()) {
            bus.publish(
                    ChangesContract.ADVANCED,
                    new ChangesContract.Advanced(batches.stream()
                            .collect(Collectors.toMap(Outbox.Batch::tableId, Outbox.Batch::last, Math::max))));
        }
    }
}
