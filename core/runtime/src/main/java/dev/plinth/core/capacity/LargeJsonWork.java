package dev.plinth.core.capacity;

import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.function.Supplier;

/** Writes and parses large JSON on worker threads, at which clients take turns. */
public final class LargeJsonWork {
    /** Work on more bytes would keep an event loop from its other requests. */
    public static final long LARGEST_ON_EVENT_LOOP = 1024 * 1024;

    /** What those who wait already hold of the {@link HeapBudget} bounds their number. */
    private static final FairQueue THREADS =
            new FairQueue(Math.max(1, Runtime.getRuntime().availableProcessors() / 2), 2);

    private LargeJsonWork() {}

    /** Completes on that context. */
    public static <T> Future<T> inTurn(Context context, String client, Supplier<T> work) {
        return Future.fromCompletionStage(THREADS.enter(client), context)
                .compose(thread -> context.executeBlocking(work::get, false).andThen(_ -> thread.close()));
    }
}
