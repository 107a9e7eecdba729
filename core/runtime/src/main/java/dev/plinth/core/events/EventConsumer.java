package dev.plinth.core.events;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.time.Deadline;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The loop that keeps {@link EventSubscription}s up with their tables. Hints tell it of new events, and it polls in
 * case a hint is lost. Subscriptions that are behind take one step each in turn, and one that fails does not hold up
 * the others. While there are no subscriptions it reads nothing.
 */
public final class EventConsumer {
    private final Bus bus;
    private final Duration pollInterval;
    private final Backoff backoff;
    private final Worker worker;
    private final Map<Long, Long> heads = new ConcurrentHashMap<>();
    private final AtomicBoolean refreshRequested = new AtomicBoolean();
    private volatile List<Slot> slots = List.of();
    private Deadline nextPoll = Deadline.now();

    /** @param name of its loop, in the metrics */
    public EventConsumer(Bus bus, String name, Duration pollInterval, Backoff backoff) {
        this.bus = bus;
        this.pollInterval = pollInterval;
        this.backoff = backoff;
        this.worker = new Worker(bus.vertx(), name).backingOff(backoff);
    }

    /**
     * The owner must also pass each {@link ChangesContract#ADVANCED} hint to {@link #onAdvanced}. So many consumers can
     * share one listener.
     *
     * @param subscriptions asked at each poll and after {@link #refresh}. It may block
     */
    public void start(Supplier<List<? extends EventSubscription>> subscriptions) {
        worker.start(() -> step(subscriptions));
    }

    /** Completes when the step under way has ended. */
    public Future<Void> stop() {
        return worker.stop();
    }

    /** Notes that tables have new events. It does not end a pause after a failure. Any thread may call it. */
    public void onAdvanced(ChangesContract.Advanced advanced) {
        for (Slot slot : slots) {
            Long head = advanced.heads().get(slot.tableId);
            if (head != null) {
                heads.merge(slot.tableId, head, Math::max);
                worker.wake();
            }
        }
    }

    /** Says that the subscriptions may have changed. Any thread may call it. */
    public void refresh() {
        refreshRequested.set(true);
        worker.wake();
    }

    /** Ends every pause. Any thread may call it. */
    public void retryNow() {
        slots.forEach(slot -> slot.pausedUntil = Deadline.now());
        worker.retryNow();
    }

    /** Why the last step failed. Empty when it did not. */
    public Optional<String> problem() {
        return worker.problem();
    }

    /** Returns how long to sleep. */
    private Duration step(Supplier<List<? extends EventSubscription>> subscriptions) {
        if (refreshRequested.getAndSet(false) || nextPoll.hasPassed()) {
            // If the poll fails, the next step must begin with it again.
            nextPoll = Deadline.now();
            poll(subscriptions.get());
            nextPoll = Deadline.in(pollInterval);
        }
        for (Slot slot : slots) {
            if (slot.isBehind() && slot.pausedUntil.hasPassed()) {
                Worker.progress();
                slot.step();
            }
        }
        List<Slot> behind = slots.stream().filter(Slot::isBehind).toList();
        behind.stream()
                .map(slot -> slot.failure)
                .filter(Objects::nonNull)
                .findAny()
                .ifPresent(Worker::noteFailure);
        return behind.stream()
                .map(slot -> slot.pausedUntil.remaining())
                .reduce(nextPoll.remaining(), BinaryOperator.minBy(Comparator.naturalOrder()));
    }

    private void poll(List<? extends EventSubscription> subscriptions) {
        slots = subscriptions.stream().map(Slot::new).toList();
        heads.clear();
        if (!slots.isEmpty()) {
            Map<Long, Long> stored =
                    bus.call(ChangesContract.STATUS, Nothing.NOTHING).await().heads();
            for (Slot slot : slots) {
                long head = stored.getOrDefault(slot.tableId, 0L);
                heads.merge(slot.tableId, head, Math::max);
                slot.mayBePastHead = slot.subscription.position() > head;
            }
        }
    }

    /** A subscription, and how its last step went. */
    private final class Slot {
        final EventSubscription subscription;
        final long tableId;
        volatile Deadline pausedUntil = Deadline.now();

        @Nullable
        Throwable failure;

        /** As after the database was put back to an earlier time. Reading then shows the gap. */
        boolean mayBePastHead;

        Slot(EventSubscription subscription) {
            this.subscription = subscription;
            this.tableId = subscription.tableId();
        }

        boolean isBehind() {
            return mayBePastHead || subscription.position() < heads.getOrDefault(tableId, 0L);
        }

        /** With no others to hold up, a failure is left to the worker, whose pauses grow. */
        void step() {
            boolean advanced = false;
            try {
                advanced = advance();
                mayBePastHead = false;
                failure = null;
            } catch (Throwable thrown) {
                if (slots.size() == 1) {
                    throw thrown;
                }
                failure = thrown;
            }
            if (!advanced && isBehind()) {
                pausedUntil = Deadline.in(backoff.delay(1));
            }
        }

        private boolean advance() {
            try {
                return subscription.advance();
            } catch (PlinthException refusal) {
                if (refusal.code() != ErrorCode.GAP || new EventHistory(bus, tableId).isKept(subscription.position())) {
                    throw refusal;
                }
                subscription.recoverFromGap();
                return true;
            }
        }
    }
}
