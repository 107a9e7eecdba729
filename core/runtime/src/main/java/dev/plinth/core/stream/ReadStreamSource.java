package dev.plinth.core.stream;

import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The bytes of a Vert.x stream, such as a request's body. It pauses the stream while a full chunk waits. */
public final class ReadStreamSource implements Source<Chunk> {
    private final Vertx vertx;
    private final ReadStream<Buffer> stream;
    private final Duration patience;
    private Buffer gathered = Buffer.buffer();
    private @Nullable Promise<Chunk> waiting;
    private @Nullable PlinthException failure;
    private boolean ended;
    private boolean closed;

    /**
     * @param stream paused; it stays so until the first chunk is asked for
     * @param patience how long the stream may be silent
     */
    public ReadStreamSource(Vertx vertx, ReadStream<Buffer> stream, Duration patience) {
        this.vertx = vertx;
        this.stream = stream;
        this.patience = patience;
        stream.handler(this::gather);
        stream.exceptionHandler(_ -> fail(ErrorCode.INVALID_REQUEST.because("The upload broke off before its end.")));
        stream.endHandler(_ -> {
            ended = true;
            deliver();
        });
    }

    @Override
    public Future<Chunk> next() {
        Promise<Chunk> chunk = Promise.promise();
        waiting = chunk;
        long timer = vertx.setTimer(
                Math.max(1, patience.toMillis()),
                _ -> fail(ErrorCode.INVALID_REQUEST.because(
                        "No more of the upload came for " + patience.toSeconds() + " s (STREAM_IDLE_TIMEOUT).")));
        deliver();
        if (!ended) {
            stream.resume();
        }
        return chunk.future().andThen(_ -> vertx.cancelTimer(timer));
    }

    /** What is left of the stream is dropped, since many HTTP clients read no answer until they have sent it all. */
    @Override
    public void close() {
        if (!closed && !ended) {
            closed = true;
            stream.resume();
        }
    }

    private void gather(Buffer bytes) {
        if (closed) {
            return;
        }
        gathered.appendBuffer(bytes);
        deliver();
        if (gathered.length() >= Chunk.SIZE) {
            stream.pause();
        }
    }

    private void fail(PlinthException reason) {
        failure = reason;
        deliver();
    }

    private void deliver() {
        Promise<Chunk> reader = waiting;
        if (reader == null) {
            return;
        }
        if (ended || gathered.length() > 0) {
            Chunk chunk = new Chunk(gathered.getBytes(), ended);
            gathered = Buffer.buffer();
            waiting = null;
            reader.complete(chunk);
        } else if (failure != null) {
            waiting = null;
            reader.fail(failure);
        }
    }
}
