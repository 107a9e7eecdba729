package dev.plinth.gateway.http;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.RefusalLog;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.gateway.connection.Connection;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vertx.core.Context;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.internal.buffer.BufferInternal;
import java.time.Duration;
import java.util.List;

/**
 * Sends a body no faster than its client reads. Until then it counts against that client's share of the heap, and the
 * connection is closed if another client needs the room, or if it takes nothing for a minute or two.
 */
final class ReplyWriter {
    /** Netty copies what it is given out of the heap, so it is given no more than this at once. */
    private static final int SLICE = 64 * 1024;

    private static final Duration LONGEST_STALL = Duration.ofSeconds(60);

    private final HttpServerRequest request;
    private final HttpServerResponse response;
    private final ByteBuf body;
    private final FairShare.Claim claim = HeapBudget.claim(Trace.currentClient());
    private int sentAtLastLook;

    private ReplyWriter(HttpServerRequest request, ByteBuf body) {
        this.request = request;
        this.response = request.response();
        this.body = body;
    }

    static void write(HttpServerRequest request, List<byte[]> parts) {
        HttpServerResponse response = request.response();
        ByteBuf body = Unpooled.wrappedBuffer(parts.toArray(byte[][]::new));
        if (!body.isReadable() || (body.readableBytes() <= SLICE && !response.writeQueueFull())) {
            response.end(asBuffer(body));
        } else {
            new ReplyWriter(request, body).start();
        }
    }

    private void start() {
        if (!request.method().equals(HttpMethod.GET)) {
            claim.urgent();
        }
        if (!claim.tryGrow(body.readableBytes())) {
            refuse();
            return;
        }
        Context context = Vertx.currentContext();
        claim.revocable(() -> context.runOnContext(_ -> drop(HeapBudget.exhausted())));
        long watch = context.owner().setPeriodic(LONGEST_STALL.toMillis(), _ -> closeIfStalled());
        response.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.readableBytes()));
        Promise<Void> written = Promise.promise();
        writeNext(context, written);
        written.future().onComplete(outcome -> {
            context.owner().cancelTimer(watch);
            claim.close();
            if (outcome.succeeded()) {
                response.end();
            }
        });
    }

    /** After a write, a 503 would wrongly say that nothing was written. Closing the connection leaves the outcome unknown. */
    private void refuse() {
        if (request.method().equals(HttpMethod.GET) && response.getStatusCode() < 400) {
            response.headers().remove(HttpHeaders.CONTENT_LENGTH).remove(HttpHeaders.ETAG);
            ErrorReplies.send(request, HeapBudget.exhausted());
        } else {
            drop(HeapBudget.exhausted());
        }
    }

    /** The response ends only after its last byte has left, so a pipelined request waits for the one before it. */
    private void writeNext(Context context, Promise<Void> written) {
        ByteBuf slice = body.readSlice(Math.min(SLICE, body.readableBytes()));
        response.write(asBuffer(slice)).onFailure(written::fail).onSuccess(_ -> {
            if (body.isReadable()) {
                context.runOnContext(_ -> writeNext(context, written));
            } else {
                written.complete();
            }
        });
    }

    private void closeIfStalled() {
        if (body.readerIndex() == sentAtLastLook) {
            drop(ErrorCode.REQUEST_TIMEOUT.because(
                    "The answer was left unread for " + LONGEST_STALL.toSeconds() + " s."));
        }
        sentAtLastLook = body.readerIndex();
    }

    private void drop(PlinthException reason) {
        RefusalLog.answered(reason);
        Connection.of(request).abort();
    }

    private static Buffer asBuffer(ByteBuf bytes) {
        return BufferInternal.buffer(bytes);
    }
}
