package dev.plinth.gateway.http;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Limits;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** Reads whole bodies, within a limit for each and a share of the heap for all together. Shared by every verticle. */
public final class BodyReader {
    /** A larger body would hold up the event loop while it is parsed. */
    private static final int LARGEST_PARSED_IN_PLACE = 128 * 1024;

    private static final double HEAP_SHARE = 0.4;

    private final Limits limits;
    private final long budget;
    private final AtomicLong held = new AtomicLong();

    public BodyReader(Limits limits) {
        this.limits = limits;
        this.budget = Math.max((BodyWeight.FOR_EACH_BYTE + 1L) * limits.bodyBytes(), (long)
                (Runtime.getRuntime().maxMemory() * HEAP_SHARE));
    }

    Body none() {
        return new Body(new byte[0], limits);
    }

    /** Reads the body of a paused request, and counts it against the budget until {@code use} is done with it. */
    <T> Future<T> read(RoutingContext context, Function<Body, Future<T>> use) {
        HttpServerRequest request = context.request();
        String declared = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        if (declared != null && Long.parseLong(declared) > limits.bodyBytes()) {
            return Future.failedFuture(tooLarge());
        }
        Buffer received = Buffer.buffer();
        BodyWeight weight = new BodyWeight();
        return collect(request, received, weight)
                .compose(_ -> prepare(context.vertx(), new Body(received.getBytes(), limits)))
                .compose(use)
                .andThen(_ -> held.addAndGet(-weight.bytes()));
    }

    private Future<Void> collect(HttpServerRequest request, Buffer received, BodyWeight weight) {
        Promise<Void> done = Promise.promise();
        if (request.response().closed()) {
            return Future.failedFuture(cutOff());
        }
        request.handler(chunk -> {
            if (done.future().isComplete()) {
                return;
            }
            received.appendBuffer(chunk);
            long together = held.addAndGet(weight.add(chunk));
            if (received.length() > limits.bodyBytes()) {
                done.tryFail(tooLarge());
            } else if (weight.bytes() > budget) {
                done.tryFail(
                        ErrorCode.PAYLOAD_TOO_LARGE.because(
                                "The body holds more values than this server has memory for. Send it in parts, or as an import."));
            } else if (together > budget) {
                done.tryFail(ErrorCode.OVERLOADED.because("Too many large requests are under way. Try again shortly."));
            }
        });
        request.exceptionHandler(_ -> done.tryFail(cutOff()))
                .endHandler(_ -> done.tryComplete())
                .resume();
        return done.future();
    }

    /** A body that turns out not to be JSON is refused only if its route asks for JSON. */
    private static Future<Body> prepare(Vertx vertx, Body body) {
        return body.bytes().length <= LARGEST_PARSED_IN_PLACE
                ? Future.succeededFuture(body)
                : vertx.executeBlocking(body::json, false).transform(_ -> Future.succeededFuture(body));
    }

    private PlinthException tooLarge() {
        return ErrorCode.PAYLOAD_TOO_LARGE.because(
                "The body is larger than " + limits.bodyBytes() + " bytes (MAX_BODY_SIZE).");
    }

    private static PlinthException cutOff() {
        return ErrorCode.INVALID_REQUEST.because("The connection closed before the body ended.");
    }
}
