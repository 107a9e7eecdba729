package dev.plinth.gateway.http;

import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.Callable;

/** Runs work off the event loop, each client in turn, and refuses more once too much is waiting. Belongs to one verticle. */
public final class BlockingExecutor {
    private static final int MOST_UNDER_WAY = 512;

    /** There is a verticle for each core, and the threads are shared with all other blocking work. */
    private static final int AT_ONCE = 2;

    private final Vertx vertx;
    private final FairShare underWay = new FairShare(MOST_UNDER_WAY, MOST_UNDER_WAY / 4);
    private final FairQueue threads = new FairQueue(AT_ONCE, 1);

    public BlockingExecutor(Vertx vertx) {
        this.vertx = vertx;
    }

    public <T> Future<T> run(Callable<T> work) {
        String client = Trace.currentClient();
        FairShare.Claim admitted = underWay.tryClaim(client, 1);
        if (admitted == null) {
            return Future.failedFuture(
                    ErrorCode.OVERLOADED.because("Too many requests are being prepared. Try again shortly."));
        }
        return Future.fromCompletionStage(threads.enter(client), vertx.getOrCreateContext())
                .compose(thread -> vertx.executeBlocking(work, false).andThen(_ -> thread.close()))
                .andThen(_ -> admitted.close());
    }
}
