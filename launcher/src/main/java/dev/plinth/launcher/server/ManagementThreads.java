package dev.plinth.launcher.server;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Runs the exchanges of the management port, which block while they read and write, and bounds their number and their
 * time. To interrupt one is to close its connection.
 */
final class ManagementThreads implements Executor {
    private static final int MOST_AT_ONCE = 128;

    private final Duration timeout;
    private final Consumer<PlinthException> refused;

    /** Oldest first. The oldest makes room for a new one, so stalled clients cannot keep a probe out. */
    private final SequencedSet<Thread> waitingForClients = new LinkedHashSet<>();

    private final Set<Thread> working = new HashSet<>();

    ManagementThreads(Duration timeout, Consumer<PlinthException> refused) {
        this.timeout = timeout;
        this.refused = refused;
    }

    @Override
    public void execute(Runnable exchange) {
        Thread.ofVirtual().name("management deadline").start(() -> supervise(exchange));
    }

    /** Does the server's own part of the present exchange, which no newcomer cuts short. */
    <T> T work(Supplier<T> part) {
        Thread own = Thread.currentThread();
        move(own, waitingForClients, working);
        try {
            return part.get();
        } finally {
            move(own, working, waitingForClients);
        }
    }

    private void supervise(Runnable exchange) {
        Thread thread = Thread.ofVirtual().name("management").unstarted(exchange);
        admit(thread);
        try {
            while (!thread.join(timeout)) {
                timeOut(thread);
            }
        } catch (InterruptedException stopping) {
            thread.interrupt();
        } finally {
            forget(thread);
        }
    }

    private synchronized void admit(Thread thread) {
        waitingForClients.add(thread);
        thread.start();
        if (waitingForClients.size() + working.size() > MOST_AT_ONCE) {
            waitingForClients.removeFirst().interrupt();
            refused.accept(ErrorCode.OVERLOADED.because(
                    "More than " + MOST_AT_ONCE + " requests are under way on this port (MANAGEMENT_PORT)."));
        }
    }

    private synchronized void timeOut(Thread thread) {
        if (waitingForClients.remove(thread)) {
            thread.interrupt();
            refused.accept(ErrorCode.REQUEST_TIMEOUT.because(
                    "The request did not end within " + timeout.toSeconds() + " s (READ_TIMEOUT)."));
        }
    }

    private synchronized void move(Thread thread, Set<Thread> from, Set<Thread> to) {
        if (from.remove(thread)) {
            to.add(thread);
        }
    }

    private synchronized void forget(Thread thread) {
        waitingForClients.remove(thread);
    }
}
