package dev.plinth.query.transfer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.stream.Source;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A file that is read while it is still being written, so that the writer never waits for the reader. */
final class GrowingFile implements Source<Chunk> {
    private static final Duration HEARTBEAT = Duration.ofSeconds(1);

    private final Vertx vertx;
    private final boolean readableEarly;
    private final CountDownLatch closed = new CountDownLatch(1);
    private @Nullable FileChannel channel;
    private @Nullable Throwable failure;
    private Promise<Void> change = Promise.promise();
    private long written;
    private long read;
    private boolean finished;

    /** @param readableEarly whether the reader may begin before the writer has finished */
    GrowingFile(Vertx vertx, boolean readableEarly) {
        this.vertx = vertx;
        this.readableEarly = readableEarly;
    }

    /**
     * Lets the writer {@link #begin} and fill the file, waits until the reader is done with it, and deletes it.
     */
    void serve(Path path, Runnable writer) throws IOException, InterruptedException {
        try (FileChannel opened = FileChannel.open(
                path, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE)) {
            update(() -> channel = opened);
            try {
                writer.run();
            } catch (RuntimeException refusal) {
                fail(refusal);
                return;
            }
            update(() -> finished = true);
            closed.await();
        }
    }

    /**
     * A stream for one attempt, to be flushed at its end. What an earlier attempt left in its buffer is dropped; but
     * what reached the file may have been sent, and then the writer cannot start again.
     */
    synchronized OutputStream begin() {
        if (written > 0) {
            throw ErrorCode.UNAVAILABLE.because("The table's schema changed during the export. Try again.");
        }
        return new BufferedOutputStream(new Appender(requireNonNull(channel)), Chunk.SIZE);
    }

    void fail(Throwable cause) {
        update(() -> failure = requireNonNullElse(failure, cause));
    }

    @Override
    public synchronized Future<Chunk> next() {
        Future<?> ready = isReady()
                ? Future.succeededFuture()
                : change.future().timeout(HEARTBEAT.toMillis(), TimeUnit.MILLISECONDS);
        Context context = vertx.getOrCreateContext();
        return ready.transform(_ -> context.executeBlocking(this::take, false));
    }

    @Override
    public void close() {
        closed.countDown();
    }

    private synchronized boolean isReady() {
        return failure != null || finished || (readableEarly && written > read);
    }

    private Chunk take() throws IOException {
        FileChannel source;
        long position;
        int length;
        boolean last;
        synchronized (this) {
            if (failure != null) {
                throw PlinthException.from(failure);
            }
            if (!isReady()) {
                return Chunk.NOT_YET;
            }
            source = requireNonNull(channel);
            position = read;
            length = (int) Math.min(Chunk.SIZE, written - read);
            read += length;
            last = finished && read == written;
        }
        ByteBuffer bytes = ByteBuffer.allocate(length);
        while (bytes.hasRemaining()) {
            source.read(bytes, position + bytes.position());
        }
        return new Chunk(bytes.array(), last);
    }

    private void update(Runnable step) {
        Promise<Void> awaited;
        synchronized (this) {
            step.run();
            awaited = change;
            change = Promise.promise();
        }
        awaited.complete();
    }

    private final class Appender extends OutputStream {
        private final FileChannel target;

        Appender(FileChannel target) {
            this.target = target;
        }

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            if (closed.getCount() == 0) {
                throw ErrorCode.UNAVAILABLE.because("Nobody is reading the export any more.");
            }
            try {
                for (ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length); rest.hasRemaining(); ) {
                    target.write(rest);
                }
            } catch (IOException full) {
                throw Spool.unwritable(full);
            }
            update(() -> written += length);
        }
    }
}
