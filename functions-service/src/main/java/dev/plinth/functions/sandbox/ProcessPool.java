package dev.plinth.functions.sandbox;

import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.time.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/**
 * Lends script processes, each to one borrower at a time, so that a script that brings its process down takes no other
 * with it. The first is started on demand, and another only once a borrower has waited a while. One client may have
 * all the processes; half as many again are then started for the others.
 */
public final class ProcessPool {
    private static final Duration WAIT_BEFORE_GROWING = Duration.ofMillis(100);
    public static final Duration LONGEST_WAIT = Duration.ofSeconds(15);
    private static final Duration LONGEST_IDLE = Duration.ofMinutes(5);

    private final SandboxCommand command;
    private final int most;
    private final FairQueue places;
    private final ReentrantLock lock = new ReentrantLock(true);
    private final Condition changed = lock.newCondition();
    private final Set<ScriptProcess> all = new HashSet<>();
    private final Deque<Idle> idle = new ArrayDeque<>();
    private boolean starting;
    private boolean closed;

    private record Idle(ScriptProcess process, Deadline keptUntil) {}

    public ProcessPool(SandboxCommand command, int most) {
        this.command = command;
        int reserve = Math.ceilDiv(most, 2);
        this.most = most + reserve;
        this.places = new FairQueue(most, reserve);
    }

    /** Blocks. */
    public <T> T lend(Function<ScriptProcess, T> borrower) {
        try (FairQueue.Place place = places.await(Trace.currentClient(), LONGEST_WAIT)) {
            if (place == null) {
                throw overloaded();
            }
            ScriptProcess process = awaitTurn().orElseGet(this::start);
            try {
                return borrower.apply(process);
            } finally {
                takeBack(process);
            }
        }
    }

    /** Ends the processes that have long had nothing to do. */
    public void shrink() {

        update(() -> {
            while (!idle.isEmpty() && idle.getLast().keptUntil().hasPassed()) {
                ScriptProcess unused = idle.removeLast().process();
                all.remove(unused);
                unused.kill();
            }
        });
    }

    public void close() {
        update(() -> {
            closed = true;
            all.forEach(ScriptProcess::kill);
        });
    }

    /** An idle process, or else leave to start one. */
    private Optional<ScriptProcess> awaitTurn() {
        long began = System.nanoTime();
        lock.lock();
        try {
            while (!closed) {
                Idle free = idle.pollFirst();
                Duration waited = Duration.ofNanos(System.nanoTime() - began);
                if (free != null && free.process().isUsable()) {
                    return Optional.of(free.process());
                } else if (free != null) {
                    all.remove(free.process());
                } else if (!starting
                        && all.size() < most
                        && (all.isEmpty() || waited.compareTo(WAIT_BEFORE_GROWING) > 0)) {
                    starting = true;
                    return Optional.empty();
                } else if (waited.compareTo(LONGEST_WAIT) > 0) {
                    throw overloaded();
                } else {
                    changed.await(WAIT_BEFORE_GROWING.toMillis(), TimeUnit.MILLISECONDS);
                }
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        } finally {
            lock.unlock();
        }
        throw stopping();
    }

    private ScriptProcess start() {
        try {
            ScriptProcess process = ScriptProcess.start(command);
            update(() -> {
                if (closed) {
                    process.kill();
                    throw stopping();
                }
                all.add(process);
            });
            return process;
        } finally {
            update(() -> starting = false);
        }
    }

    private void takeBack(ScriptProcess process) {
        update(() -> idle.addFirst(new Idle(process, Deadline.in(LONGEST_IDLE))));
    }

    private static PlinthException overloaded() {
        return ErrorCode.OVERLOADED.because("Too many scripts are running (SCRIPT_PROCESSES). Try again shortly.");
    }

    public static PlinthException stopping() {
        return ErrorCode.UNAVAILABLE.because("The server is stopping. Try again shortly.");
    }

    private void update(Runnable change) {
        lock.lock();
        try {
            change.run();
            changed.signal();
        } finally {
            lock.unlock();
        }
    }
}
