package dev.plinth.vector.shard;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Opens a shard's first edition, and applies its table's events to whichever serves. Searches wait for this alone. */
final class Follower {
    private final Editions editions;
    private final Serving serving;
    private final Making making;
    private final Routine routine;
    private final Lock following = new ReentrantLock(true);
    /** Where the table's events stood when this copy had been read. */
    private volatile long backlogEnd = Long.MAX_VALUE;

    private volatile boolean stopped;

    Follower(Editions editions, Serving serving, Making making) {
        this.editions = editions;
        this.serving = serving;
        this.making = making;
        this.routine = new Routine(editions.vertx(), "index follower");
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
        return serving.peek().filter(edition -> edition.position() >= position).isPresent();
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
    void switchTo(Edition successor) {
        following.lock();
        try {
            long reached = serving.peek().orElseThrow().position();
            boolean advancing = true;
            while (advancing && successor.position() < reached) {
                advancing = editions.advance(successor);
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
                install(editions.restore().orElseGet(this::load));
            }
            if (backlogEnd == Long.MAX_VALUE) {
                backlogEnd = editions.head();
            }
            return editions.advance(serving.peek().orElseThrow()) ? Duration.ZERO : Routine.REST;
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

    private Edition load() {
        return editions.load(making::read);
    }

    private void install(Edition next) {
        serving.replace(next);
        making.end();
        announce();
    }

    private synchronized void announce() {
        notifyAll();
    }
}
