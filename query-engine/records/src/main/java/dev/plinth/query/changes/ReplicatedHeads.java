package dev.plinth.query.changes;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Announces the events that arrive on a replica already numbered, so that its indexes follow them. */
final class ReplicatedHeads implements EventSequencer {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

    private final Bus bus;
    private final Outbox outbox;
    private @Nullable Map<Long, Long> known;

    ReplicatedHeads(Bus bus, Outbox outbox) {
        this.bus = bus;
        this.outbox = outbox;
    }

    @Override
    public Duration step() {
        Map<Long, Long> heads = outbox.heads();
        Map<Long, Long> moved = new HashMap<>(heads);
        moved.entrySet().removeAll(requireNonNullElse(known, heads).entrySet());
        known = heads;
        if (!moved.isEmpty()) {
            bus.publish(ChangesContract.ADVANCED, new ChangesContract.Advanced(moved));
        }
        return POLL_INTERVAL;
    }

    @Override
    public Future<Void> drained() {
        return Future.succeededFuture();
    }

    @Override
    public void close() {}
}
