package dev.plinth.vector.shard;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Opens a shard's first generation, and applies its table's events to whichever serves. Searches wait for this alone. */
final class ShardFollower {
    private final Generations generations;
    private final CurrentGeneration serving;
    private final BuildProgress making;
    private final ShardWorker routine;
    private final Lock following = new ReentrantLock(true);
    /** Where the table's events stood when this copy had been read. */
    private volatile long backlogEnd = Long.MAX_VALUE;

    private volatile boolean stopped;

    ShardFollower(Generations generations, CurrentGeneration serving, BuildProgress making) {
        this.generations = generations;
        this.serving = serving;
        this.making = making;
        this.routine = new ShardWorker(generations.vertx(), "index follower");
    }

    void start(Runnable afterEachStep) {
        routine.start(() -> {
            Duration rest = step();
            announce();
            afterEachStep.run();
            return rest;
        });
    }

    void wake() {
        routine.wake();
    }

    Optional<String> problem() {
        return routine.problem();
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
        wake();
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
        return routine.stop();
    }

    private Duration step() {
        following.lock();
        try {
            if (serving.peek().isEmpty()) {
                install(generations.restore().orElseGet(this::load));
            }
            if (backlogEnd == Long.MAX_VALUE) {
                backlogEnd = generations.head();
            }
            return generations.advance(serving.peek().orElseThrow()) ? Duration.ZERO : ShardWorker.REST;
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.GAP) {
                throw refusal;
            }
            install(load());
            return Duration.ZERO;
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
