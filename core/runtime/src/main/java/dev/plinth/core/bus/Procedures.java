package dev.plinth.core.bus;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/**
 * Runs many-step work as straight-line code on virtual threads, where it may {@code await()} futures. The number
 * under way is bounded: one more is refused at once. One client may take all the places, and half as many again are
 * kept for the others, as {@link FairShare} divides them.
 */
public final class Procedures {
    private final Vertx vertx;
    private final String name;
    private final FairShare places;

    /** @param name what these procedures are, in the plural, as a refusal names them */
    public Procedures(Vertx vertx, String name, int most) {
        this.vertx = vertx;
        this.name = name;
        this.places = new FairShare(most, Math.ceilDiv(most, 2));
    }

    /** The future completes on the caller's context. */
    public <T> Future<T> run(Callable<T> procedure) {
        return run(Trace.currentClient(), procedure);
    }

    /** @param share whose places it counts against, where they are not divided by client */
    public <T> Future<T> run(String share, Callable<T> procedure) {
        FairShare.Claim place = places.tryClaim(share, 1);
        if (place == null) {
            return Future.failedFuture(
                    ErrorCode.OVERLOADED.because("Too many " + name + " are under way. Try again shortly."));
        }
        CompletableFuture<T> outcome = new CompletableFuture<>();
        Future<T> onCallersContext = Future.fromCompletionStage(outcome, vertx.getOrCreateContext());
        Thread.ofVirtual().name(name).start(Trace.carriedInto(() -> {
            try {
                outcome.complete(callAndLeave(procedure, place));
            } catch (Throwable failure) {
                outcome.completeExceptionally(failure);
            }
        }));
        return onCallersContext;
    }

    /** The place is free before the outcome is told, so that a caller who then asks again is not refused. */
    private static <T> T callAndLeave(Callable<T> procedure, FairShare.Claim place) throws Exception {
        try (place) {
            return procedure.call();
        }
    }
}
