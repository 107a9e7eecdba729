package dev.plinth.core.bus;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/**
 * Runs many-step work as straight-line code on virtual threads, where it may {@code await()} futures. The number
 * under way is bounded: one more is refused at once.
 */
public final class Procedures {
    private final Vertx vertx;
    private final String name;
    private final Semaphore places;

    /** @param name what these procedures are, in the plural, as a refusal names them */
    public Procedures(Vertx vertx, String name, int most) {
        this.vertx = vertx;
        this.name = name;
        this.places = new Semaphore(most);
    }

    /** The future completes on the caller's context. */
    public <T> Future<T> run(Callable<T> procedure) {
        if (!places.tryAcquire()) {
            return Future.failedFuture(
                    ErrorCode.OVERLOADED.because("Too many " + name + " are under way. Try again shortly."));
        }
        CompletableFuture<T> outcome = new CompletableFuture<>();
        Future<T> onCallersContext = Future.fromCompletionStage(outcome, vertx.getOrCreateContext());
        Thread.ofVirtual().name(name).start(Trace.carriedInto(() -> {
            try {
                outcome.complete(callAndLeave(procedure));
            } catch (Throwable failure) {
                outcome.completeExceptionally(failure);
            }
        }));
        return onCallersContext;
    }

    /** The place is free before the outcome is told, so that a caller who then asks again is not refused. */
    private <T> T callAndLeave(Callable<T> procedure) throws Exception {
        try {
            return procedure.call();
        } finally {
            places.release();
        }
    }
}
