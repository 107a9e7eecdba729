package dev.plinth.vector.shard;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.events.EventConsumer;
import dev.plinth.core.events.EventSubscription;
import dev.plinth.core.time.Backoff;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/** Opens a shard's first generation, and applies its table's events to whichever serves. Searches wait for this alone. */
final class ShardFollower implements EventSubscription {
    /** New work comes with a hint, so this only makes up for a lost one. */
    static final Duration POLL_INTERVAL = Duration.ofSeconds(30);

    /** Long, since a step may read the whole table. */
    static final Backoff RETRY = Backoff.fixed(Duration.ofSeconds(5));

    private final Generations generations;
    private final CurrentGeneration serving;
    private final BuildProgress making;
    private final EventConsumer consumer;
    private final Lock following = new ReentrantLock(true);
    /** Where the table's events stood when this copy had been read. */
    private volatile long backlogEnd = Long.MAX_VALUE;

    private volatile boolean stopped;
    private Runnable afterEachStep = () -> {};

    ShardFollower(Generations generations, CurrentGeneration serving, BuildProgress making) {
        this.generations = generations;
        this.serving = serving;
        this.making = making;
        this.consumer = new EventConsumer(generations.bus(), "index follower", POLL_INTERVAL, RETRY);
    }

    void start(Runnable afterEachStep) {
        this.afterEachStep = afterEachStep;
        consumer.start(() -> List.of(this));
    }

    void onAdvanced(ChangesContract.Advanced advanced) {
        consumer.onAdvanced(advanced);
    }

    void retryNow() {
        consumer.retryNow();
    }

    Optional<String> problem() {
        return consumer.problem();
    }

    boolean hasReached(long position) {
        return serving.peek()
                .filter(generation -> generation.position() >= position)
                .isPresent();
    }

    boolean hasClearedBacklog() {
        return hasReached(backlogEnd);
    }

    /** Says whether it got there in time. Blocks. */
    synchronized boolean await(long position, Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        onAdvanced(new ChangesContract.Advanced(Map.of(tableId(), position)));
        retryNow();
        while (!hasReached(position) && !stopped && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
        return hasReached(position);
    }

    /** The successor catches up before it takes over, so no search sees an older state than the last. Blocks. */
    void switchTo(Generation successor) {
        following.lock();
        try {
            long reached = serving.peek().orElseThrow().position();
            boolean advancing = true;
            while (advancing && successor.position() < reached) {
                advancing = generations.advance(successor);
            }
            install(successor);
        } finally {
            following.unlock();
        }
    }

    Future<Void> stop() {
        stopped = true;
        announce();
        return consumer.stop();
    }

    @Override
    public long tableId() {
        return generations.plan().table().id();
    }

    @Override
    public long position() {
        return backlogEnd == Long.MAX_VALUE
                ? BACKFILLING
                : serving.peek().map(Generation::position).orElse(BACKFILLING);
    }

    @Override
    public boolean advance() {
        return step(() -> {
            if (serving.peek().isEmpty()) {
                install(generations.restore().orElseGet(this::load));
            }
            if (backlogEnd == Long.MAX_VALUE) {
                backlogEnd = generations.head();
            }
            return generations.advance(serving.peek().orElseThrow());
        });
    }

    @Override
    public void recoverFromGap() {
        step(() -> {
            install(load());
            return true;
        });
    }

    private boolean step(BooleanSupplier work) {
        Worker.progress(BuildProgress.LONGEST_SILENCE);
        following.lock();
        try {
            boolean advanced = work.getAsBoolean();
            announce();
            afterEachStep.run();
            return advanced;
        } finally {
            following.unlock();
        }
    }

    private Generation load() {
        return generations.load(making::read);
    }

    private void install(Generation next) {
        serving.replace(next);
        making.end();
        announce();
    }

    private synchronized void announce() {
        notifyAll();
    }
}
