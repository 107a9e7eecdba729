package dev.plinth.gateway.http;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.ReadStreamSource;
import dev.plinth.core.stream.Source;
import dev.plinth.core.stream.Streams;
import dev.plinth.core.telemetry.RefusalLog;
import dev.plinth.gateway.connection.Connection;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/** Joins HTTP bodies to streams on the bus. Each side goes only as fast as the other. */
public final class BodyStreams {
    private final Vertx vertx;
    private final Streams<Chunk> streams;
    private final long mostBytes;

    public BodyStreams(Bus bus, Settings settings) {
        this.vertx = bus.vertx();
        this.streams = new Streams<>(bus, Chunk.class, settings);
        this.mostBytes = Limits.from(settings).fileBytes();
    }

    /**
     * Refuses, before any of it is sent, a body whose declared length shows that its file is too large.
     *
     * @param framingBytes room in the body for all but the file's own bytes
     */
    public void checkLength(Exchange exchange, long framingBytes) {
        String declared = exchange.header("content-length");
        if (declared != null && Long.parseLong(declared) - framingBytes > mostBytes) {
            throw ErrorCode.PAYLOAD_TOO_LARGE.because(
                    "The file is larger than " + mostBytes + " bytes (MAX_FILE_SIZE).");
        }
    }

    /** Offers the body of a paused request to a call. */
    public <T> Future<T> receive(Exchange exchange, Function<Offer, Future<T>> call) {
        Connection.of(exchange.context().request()).allowPauses(streams.patience());
        return streams.offer(new ReadStreamSource(vertx, exchange.context().request(), streams.patience()))
                .compose(body ->
                        call.apply(body).onFailure(_ -> streams.open(body).close()));
    }

    /** The head waits for the first bytes, so that a refusal before them still gets its own status. */
    public Future<Reply> send(Offer bytes, Exchange exchange, int status, Map<String, String> headers) {
        return send(streams.open(bytes), exchange, status, headers);
    }

    /** For a stream that may be long silent: the head is sent at once, and the source is closed as soon as the client goes. */
    public Future<Reply> sendLive(byte[] first, Offer rest, Exchange exchange, int status) {
        HttpServerResponse response = exchange.context().response();
        Source<Chunk> source = streams.open(rest);
        if (response.closed()) {
            source.close();
            return Future.failedFuture(clientLeft());
        }
        exchange.context().addEndHandler(_ -> source.close());
        response.setStatusCode(status).setChunked(true).putHeader("x-content-type-options", "nosniff");
        if (first.length == 0) {
            response.writeHead();
        } else {
            response.write(Buffer.buffer(first));
        }
        return send(source, exchange, status, Map.of());
    }

    private Future<Reply> send(Source<Chunk> source, Exchange exchange, int status, Map<String, String> headers) {
        HttpServerResponse response = exchange.context().response();
        return Streams.drain(source, chunk -> {
                    if (response.closed()) {
                        return Future.failedFuture(clientLeft());
                    }
                    if (chunk.bytes().length == 0 && !chunk.last()) {
                        return Future.succeededFuture();
                    }
                    if (!response.headWritten()) {
                        response.setStatusCode(status).setChunked(!headers.containsKey("content-length"));
                        response.headers().addAll(headers).set("x-content-type-options", "nosniff");
                    }
                    Buffer buffer = Buffer.buffer(chunk.bytes());
                    return (chunk.last() ? response.end(buffer) : response.write(buffer))
                            .timeout(streams.patience().toMillis(), TimeUnit.MILLISECONDS)
                            .recover(failure -> Future.failedFuture(
                                    failure instanceof TimeoutException ? dropSlow(exchange) : clientLeft()));
                })
                .map(Reply.ALREADY_SENT);
    }

    private PlinthException dropSlow(Exchange exchange) {
        RefusalLog.answered(ErrorCode.REQUEST_TIMEOUT.because(
                "The download was left unread for " + streams.patience().toSeconds() + " s (STREAM_IDLE_TIMEOUT)."));
        Connection.of(exchange.context().request()).abort();
        return clientLeft();
    }

    private static PlinthException clientLeft() {
        return ErrorCode.INVALID_REQUEST.because("The connection closed during the download.");
    }
}
