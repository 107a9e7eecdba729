package dev.plinth.core.bus;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.function.Supplier;

/**
 * Threads for one kind of long computation, half as many as the machine has cores. Done on a virtual thread, such work
 * would keep a carrier from the writes; in a shared pool, searches would queue behind it. Parallel streams inside the
 * work stay on these threads, which end when they are idle.
 */
public final class ComputePool {
    private final ForkJoinPool pool;

    public ComputePool(String name) {
        this.pool = new ForkJoinPool(
                Math.max(1, Runtime.getRuntime().availableProcessors() / 2),
                owner -> {
                    ForkJoinWorkerThread thread = ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(owner);
                    thread.setName(name);
                    return thread;
                },
                null,
                true);
    }

    /** Blocks. Call it from {@link Procedures} or a {@link Worker}, whose number bounds the queue. */
    public <T> T compute(Supplier<T> work) {
        try {
            return CompletableFuture.supplyAsync(work, pool).join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException thrown ? thrown : failure;
        }
    }
}
