package dev.plinth.gateway.http;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.gateway.connection.Connection;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Function;

/** Reads whole bodies, within a limit for each and their client's share of the heap. Shared by every verticle. */
public final class BodyReader {
    /** A larger body would hold up the event loop while it is parsed. */
    private static final int LARGEST_PARSED_IN_PLACE = 128 * 1024;

    private final Limits limits;

    public BodyReader(Limits limits) {
        this.limits = limits;
    }

    Body none() {
        return new Body(new byte[0], limits);
    }

    /** Reads the body of a paused request, and counts it against the budget until {@code use} is done with it. */
    <T> Future<T> read(RoutingContext context, Function<Body, Future<T>> use) {
        HttpServerRequest request = context.request();
        String header = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        long declared = header == null ? -1 : Long.parseLong(header);
        if (declared > limits.bodyBytes()) {
            return Future.failedFuture(tooLarge());
        }
        if (request.response().closed()) {
            return Future.failedFuture(cutOff());
        }
        FairShare.Claim claim = HeapBudget.claim(Trace.currentClient());
        claim.expect(declared);
        return new Arrival(context.vertx().getOrCreateContext(), request, declared, claim)
                .collect()
                .compose(bytes -> prepare(context.vertx(), new Body(bytes, limits), claim))
                .compose(use)
                .andThen(_ -> claim.close());
    }

    /** One body as it comes. Until its end it may be revoked, and first of all while its client has stalled. */
    private final class Arrival {
        private final Context context;
        private final HttpServerRequest request;
        private final long declared;
        private final FairShare.Claim claim;
        private final BodyWeight weight = new BodyWeight();
        private final Promise<byte[]> done = Promise.promise();
        private volatile Buffer received = Buffer.buffer();
        private boolean revocable;

        Arrival(Context context, HttpServerRequest request, long declared, FairShare.Claim claim) {
            this.context = context;
            this.request = request;
            this.declared = declared;
            this.claim = claim;
        }

        Future<byte[]> collect() {
            request.handler(this::add)
                    .exceptionHandler(_ -> fail(cutOff()))
                    .endHandler(_ -> end())
                    .resume();
            return done.future();
        }

        private void add(Buffer chunk) {
            if (done.future().isComplete()) {
                return;
            }
            long added = weight.add(chunk);
            if (received.length() + chunk.length() > limits.bodyBytes()) {
                fail(tooLarge());
            } else if (weight.bytes() > HeapBudget.CAPACITY) {
                fail(ErrorCode.PAYLOAD_TOO_LARGE.because("The body holds more values or text than this server has"
                        + " memory for (-Xmx). Send it in parts, or as an import."));
            } else if (!claim.tryGrow(added)) {
                fail(HeapBudget.exhausted());
            } else if (received.appendBuffer(chunk).length() != declared && !revocable) {
                revocable = true;
                claim.revocable(this::revoke);
                Connection.of(request).watchStalls(this::mark);
            }
        }

        private void mark(boolean stalled) {
            if (stalled) {
                claim.stalled(this::revoke);
            } else {
                claim.revocable(this::revoke);
            }
        }

        /** Frees the buffer at once: its memory has gone to another request, and a task on the event loop may run much later. */
        private void revoke() {
            received = Buffer.buffer(0);
            context.runOnContext(_ -> fail(HeapBudget.exhausted()));
        }

        private void end() {
            boolean wasRevocable = revocable;
            keep();
            if (wasRevocable && claim.size() == 0) {
                fail(HeapBudget.exhausted());
            } else if (!done.future().isComplete()) {
                byte[] bytes = received.getBytes();
                received = Buffer.buffer(0);
                done.complete(bytes);
            }
        }

        private void fail(PlinthException reason) {
            keep();
            received = Buffer.buffer(0);
            done.tryFail(reason);
        }

        private void keep() {
            if (revocable) {
                revocable = false;
                claim.revocable(null);
                Connection.of(request).watchStalls(null);
            }
        }
    }

    /** A body that turns out not to be JSON is refused only if its route asks for JSON. */
    private static Future<Body> prepare(Vertx vertx, Body body, FairShare.Claim claim) {
        if (body.bytes().length <= LARGEST_PARSED_IN_PLACE) {
            return Future.succeededFuture(body);
        }
        return vertx.executeBlocking(body::json, false).transform(_ -> {
            claim.shrink((long) BodyWeight.ONLY_UNTIL_PARSED * body.bytes().length);
            return Future.succeededFuture(body);
        });
    }

    private PlinthException tooLarge() {
        return ErrorCode.PAYLOAD_TOO_LARGE.because(
                "The body is larger than " + limits.bodyBytes() + " bytes (MAX_BODY_SIZE).");
    }

    private static PlinthException cutOff() {
        return ErrorCode.INVALID_REQUEST.because("The connection closed before the body ended.");
    }
}
