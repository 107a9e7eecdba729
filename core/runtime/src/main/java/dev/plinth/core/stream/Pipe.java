package dev.plinth.core.stream;

import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.ErrorCode;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** A source that a blocking writer fills. The writer waits while a chunk is unread, and is refused once nobody reads. */
public final class Pipe implements Source<Chunk> {
    private static final Duration HEARTBEAT = Duration.ofSeconds(1);

    private final Vertx vertx;
    private final int chunkSize;
    private final Semaphore room = new Semaphore(1);
    private @Nullable Future<Chunk> unread;
    private @Nullable Promise<Chunk> waiting;
    private volatile boolean closed;

    /** Writes the whole of a stream. */
    @FunctionalInterface
    public interface Writer {
        void writeTo(OutputStream out) throws IOException;
    }

    public Pipe(Vertx vertx, int chunkSize) {
        this.vertx = vertx;
        this.chunkSize = chunkSize;
    }

    /** Runs the writer as a procedure. If that fails or is refused, so is the reader. */
    public Pipe filledBy(Procedures procedures, Writer writer) {
        procedures
                .run(() -> {
                    Inlet inlet = new Inlet();
                    writer.writeTo(inlet);
                    inlet.send(true);
                    return Nothing.NOTHING;
                })
                .onFailure(failure -> hand(Future.failedFuture(failure)));
        return this;
    }

    @Override
    public synchronized Future<Chunk> next() {
        Future<Chunk> ready = unread;
        if (ready != null) {
            unread = null;
            room.release();
            return ready;
        }
        Promise<Chunk> reader = Promise.promise();
        waiting = reader;
        Context context = vertx.getOrCreateContext();
        long timer = vertx.setTimer(HEARTBEAT.toMillis(), _ -> keepWaiting(reader));
        Promise<Chunk> onContext = Promise.promise();
        reader.future()
                .onComplete(chunk -> context.runOnContext(_ -> {
                    vertx.cancelTimer(timer);
                    onContext.handle(chunk);
                }));
        return onContext.future();
    }

    @Override
    public void close() {
        closed = true;
        room.release();
    }

    private synchronized void keepWaiting(Promise<Chunk> reader) {
        if (reader.tryComplete(Chunk.NOT_YET)) {
            waiting = null;
        }
    }

    private synchronized void hand(Future<Chunk> outcome) {
        Promise<Chunk> reader = waiting;
        if (reader == null) {
            unread = outcome;
        } else {
            waiting = null;
            room.release();
            reader.handle(outcome);
        }
    }

    private final class Inlet extends OutputStream {
        private final ByteArrayOutputStream gathered = new ByteArrayOutputStream();

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            for (int done = 0; done < length; ) {
                if (gathered.size() == chunkSize) {
                    send(false);
                }
                int count = Math.min(length - done, chunkSize - gathered.size());
                gathered.write(bytes, offset + done, count);
                done += count;
            }
        }

        void send(boolean last) {
            if (!closed) {
                room.acquireUninterruptibly();
            }
            if (closed) {
                throw ErrorCode.UNAVAILABLE.because("Nobody is reading the stream any more.");
            }
            hand(Future.succeededFuture(new Chunk(gathered.toByteArray(), last)));
            gathered.reset();
        }
    }
}
