package dev.plinth.core.answer;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.access.Access;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.capacity.LargeJsonWork;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one answer holds of the {@link HeapBudget} while it is made: its rows, its parsed JSON and its bytes. Each is
 * charged before it is allocated. An answer that could never fit is refused with {@code LIMIT_EXCEEDED}, and one that
 * does not fit beside the others with {@code OVERLOADED}. Any thread may use it.
 */
public final class AnswerMemory implements AutoCloseable {
    /** The budget is asked in steps of at least this, so that a small answer never takes its lock. */
    private static final long STEP = 16 * 1024;

    /** Longer JSON is measured first and then written again, since a buffer that grows needs thrice its size. */
    private static final long LARGEST_GROWING_BUFFER = HeapBudget.CAPACITY / 32;

    private final long largestAnswer;
    private final FairShare.Claim claim = HeapBudget.claim(Trace.currentClient());
    private long held;
    private boolean closed;
    private long granted = STEP;
    private volatile @Nullable Thread eventLoop;

    /** Ends a rendering that began on an event loop, and has turned out too large for that. */
    private static final class Outgrown extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Outgrown() {
            super(null, null, false, false);
        }
    }

    /** @param largestAnswer the value of {@code MAX_RESPONSE_SIZE} */
    public AnswerMemory(long largestAnswer) {
        this.largestAnswer = largestAnswer;
    }

    /** {@code MAX_RESPONSE_SIZE} is for clients. A low one must not keep Plinth's own services from their records. */
    public static AnswerMemory forCaller(Access access) {
        return access.caller().isService()
                ? forPart()
                : new AnswerMemory(access.limits().responseBytes());
    }

    /** For what is no answer by itself, such as one page of a stream. */
    public static AnswerMemory forPart() {
        return new AnswerMemory(Integer.MAX_VALUE - 16);
    }

    /** Closes this when the work has ended, or has thrown. */
    public <T> Future<T> during(Function<AnswerMemory, Future<T>> work) {
        try {
            return work.apply(this).andThen(_ -> close());
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    public synchronized void charge(long bytes) {
        long needed = held + bytes;
        if (needed > HeapBudget.CAPACITY) {
            throw beyondMemory();
        }
        if (needed > granted) {
            long more = Math.min(needed + STEP, HeapBudget.CAPACITY) - granted;
            if (closed || !claim.tryGrow(more)) {
                throw HeapBudget.exhausted();
            }
            granted += more;
        }
        held = needed;
    }

    public synchronized void release(long bytes) {
        held -= bytes;
        long spare = granted - held - STEP;
        if (spare > LargeJsonWork.LARGEST_ON_EVENT_LOOP) {
            claim.shrink(spare);
            granted -= spare;
        }
    }

    /** Refuses to go on once this holds half of what it may, for work whose every step needs room beside it. */
    public synchronized void requireHalfFree() {
        if (held > HeapBudget.CAPACITY / 2) {
            throw beyondMemory();
        }
    }

    /** Refuses an answer of that many bytes, if it is over the limit. */
    public void requireFits(long answerBytes) {
        if (answerBytes > largestAnswer) {
            throw tooLarge();
        }
    }

    /** Parses JSON that Plinth wrote, and keeps the tree charged. */
    public <T> T parse(byte[] json, Class<T> type) {
        requireSmallOnEventLoop(json.length);
        charge(HeapSize.ofParsed(json));
        return Json.read(json, type);
    }

    /** The bytes stay charged. The content may be asked to write itself twice, and must write the same both times. */
    public byte[] render(Json.Content content) {
        return render(content, _ -> {});
    }

    /** @param check is told the size so far as it grows, and may throw a refusal of its own */
    public byte[] render(Json.Content content, LongConsumer check) {
        Sink sink = new Sink(0, check);
        Json.write(content, sink);
        if (sink.bytes == null) {
            sink = new Sink((int) sink.size, check);
            Json.write(content, sink);
        }
        return sink.trimmed();
    }

    /** Runs work that renders with this memory: at once while it stays small, or else again on a worker thread. */
    public <T> Future<T> rendering(Supplier<T> work) {
        if (!Context.isOnEventLoopThread()) {
            return Future.succeededFuture(work.get());
        }
        eventLoop = Thread.currentThread();
        try {
            requireSmallOnEventLoop(0);
            return Future.succeededFuture(work.get());
        } catch (Outgrown _) {
            return LargeJsonWork.inTurn(Vertx.currentContext(), Trace.currentClient(), work);
        } finally {
            eventLoop = null;
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (granted > STEP) {
            claim.close();
        }
    }

    private synchronized void requireSmallOnEventLoop(long more) {
        if (held + more > LargeJsonWork.LARGEST_ON_EVENT_LOOP
                && Thread.currentThread().equals(eventLoop)) {
            throw new Outgrown();
        }
    }

    private static PlinthException beyondMemory() {
        return ErrorCode.LIMIT_EXCEEDED.because("The answer needs more memory than this server has for one"
                + " (MAX_RESPONSE_SIZE, -Xmx). Ask for fewer records or fields.");
    }

    private PlinthException tooLarge() {
        return ErrorCode.LIMIT_EXCEEDED.because("The answer would be larger than " + largestAnswer
                + " bytes (MAX_RESPONSE_SIZE). Ask for fewer records or fields, or use an export.");
    }

    /** Keeps what is written while that is cheap, and after that only counts it. */
    private final class Sink extends OutputStream {
        private final LongConsumer check;
        private byte @Nullable [] bytes;
        private long size;

        Sink(int capacity, LongConsumer check) {
            this.check = check;
            charge(capacity);
            bytes = new byte[capacity];
        }

        @Override
        public void write(int one) {
            write(new byte[] {(byte) one}, 0, 1);
        }

        @Override
        public void write(byte[] source, int offset, int length) {
            long end = size + length;
            check.accept(end);
            requireFits(end);
            if (bytes != null && end > bytes.length) {
                bytes = resized(bytes, size == 0 ? end : Math.max(end, 2L * bytes.length));
            }
            if (bytes != null) {
                System.arraycopy(source, offset, bytes, (int) size, length);
            }
            size = end;
        }

        byte[] trimmed() {
            byte[] whole = requireNonNull(bytes);
            if (whole.length == size) {
                return whole;
            }
            release(whole.length - size);
            return Arrays.copyOf(whole, (int) size);
        }

        private byte @Nullable [] resized(byte[] old, long capacity) {
            release(old.length);
            requireSmallOnEventLoop(capacity);
            if (capacity > LARGEST_GROWING_BUFFER) {
                return null;
            }
            charge(capacity);
            return Arrays.copyOf(old, (int) capacity);
        }
    }
}
