package dev.plinth.functions.sandbox;

import com.fasterxml.jackson.databind.node.BooleanNode;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.stream.Source;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What lasts as long as a session: its memory, and its byte streams in both directions. Any thread may use it. */
public final class SessionResources {
    private static final int MOST_OFFERED = 4_096;

    private final Vertx vertx;
    private final Duration patience;
    private final AnswerMemory memory;
    private final Script script;
    private final FrameWriter writer;
    private final int session;
    private final ScriptTask.Host host;
    private final Function<ScriptFailure, PlinthException> explanation;
    private final Cancellation ended = new Cancellation();
    private final AtomicInteger lastOffered = new AtomicInteger();
    private final Map<Integer, Source<Chunk>> offered = new ConcurrentHashMap<>();
    private final Set<Integer> beingRead = ConcurrentHashMap.newKeySet();
    private final Map<Integer, CompletableFuture<Chunk>> pulls = new ConcurrentHashMap<>();

    private record Piece(@Nullable Boolean last, @Nullable ScriptFailure failure) {}

    SessionResources(
            Vertx vertx,
            Duration patience,
            AnswerMemory memory,
            ScriptTask task,
            FrameWriter writer,
            int session,
            Function<ScriptFailure, PlinthException> explanation) {
        this.vertx = vertx;
        this.patience = patience;
        this.memory = memory;
        this.script = task.script();
        this.host = task.host();
        this.writer = writer;
        this.session = session;
        this.explanation = explanation;
    }

    /** Whatever is charged is freed when the session ends. */
    public AnswerMemory memory() {
        return memory;
    }

    /** Its listeners run on the session's thread, however the session ends. */
    public Cancellation ended() {
        return ended;
    }

    /** Takes the source over, and gives the id for {@code streamFromServer} in the script. */
    public int offer(Source<Chunk> source) {
        if (offered.size() >= MOST_OFFERED) {
            source.close();
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A script may leave " + MOST_OFFERED + " bodies unread. Read or cancel each response's body.");
        }
        int id = lastOffered.incrementAndGet();
        offered.put(id, source);
        if (ended.isCancelled()) {
            cancel(id);
        }
        return id;
    }

    /** Opens the stream that the script has offered under this id. */
    public Source<Chunk> open(int id) {
        return open(id, () -> {});
    }

    /** @param over runs once, when the stream has ended, failed or been closed */
    Source<Chunk> open(int id, Runnable over) {
        AtomicBoolean closed = new AtomicBoolean();
        // A chunk and its copy are on their way to the reader until that asks for the next.
        AtomicLong inFlight = new AtomicLong();
        return new Source<>() {
            @Override
            public Future<Chunk> next() {
                memory.release(inFlight.getAndSet(0));
                return pull(id).map(chunk -> {
                            memory.charge(2L * chunk.bytes().length);
                            inFlight.set(2L * chunk.bytes().length);
                            return chunk;
                        })
                        .andThen(chunk -> {
                            if (chunk.failed() || chunk.result().last()) {
                                close();
                            }
                        });
            }

            @Override
            public void close() {
                if (!closed.getAndSet(true)) {
                    memory.release(inFlight.getAndSet(0));
                    writer.signal(Frame.Kind.CANCEL, session, id);
                    fail(id, ErrorCode.CANCELLED.because("Nobody is reading the stream any more."));
                    over.run();
                }
            }
        };
    }

    /** Answers the script's request for the next chunk of a stream that was offered to it. */
    Future<HostAnswer> read(int id) {
        Source<Chunk> source = offered.get(id);
        if (source == null || !beingRead.add(id)) {
            throw ErrorCode.INVALID_REQUEST.because("The stream is closed.");
        }
        return firstBytes(source)
                .andThen(chunk -> {
                    beingRead.remove(id);
                    if (chunk.failed() || chunk.result().last()) {
                        cancel(id);
                    }
                })
                .map(chunk -> new HostAnswer(BooleanNode.valueOf(chunk.last()), chunk.bytes()));
    }

    void cancel(int id) {
        Source<Chunk> source = offered.remove(id);
        if (source != null) {
            source.close();
        }
    }

    void receiveChunk(Frame frame) {
        CompletableFuture<Chunk> pull = pulls.get(frame.ref());
        if (pull != null) {
            Piece piece = Json.read(frame.json(), Piece.class);
            pulls.remove(frame.ref());
            if (piece.failure() != null) {
                pull.completeExceptionally(explanation.apply(piece.failure()));
            } else {
                pull.complete(new Chunk(frame.bytes(), Boolean.TRUE.equals(piece.last())));
            }
        }
    }

    void close() {
        ended.cancel();
        offered.keySet().forEach(this::cancel);
        pulls.keySet().forEach(id -> fail(id, brokenOff()));
    }

    private static Future<Chunk> firstBytes(Source<Chunk> source) {
        return source.next()
                .compose(chunk -> chunk.bytes().length == 0 && !chunk.last()
                        ? firstBytes(source)
                        : Future.succeededFuture(chunk));
    }

    private Future<Chunk> pull(int id) {
        CompletableFuture<Chunk> pull = new CompletableFuture<>();
        pulls.put(id, pull);
        writer.signal(Frame.Kind.PULL, session, id);
        if (ended.isCancelled()) {
            fail(id, brokenOff());
        }
        return Future.fromCompletionStage(
                        pull.orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS), vertx.getOrCreateContext())
                .recover(failure -> Future.failedFuture(
                        failure instanceof TimeoutException
                                ? host.stopped("left its stream silent for " + patience.toSeconds()
                                        + " s (STREAM_IDLE_TIMEOUT)")
                                : failure));
    }

    private void fail(int id, PlinthException reason) {
        CompletableFuture<Chunk> pull = pulls.remove(id);
        if (pull != null) {
            pull.completeExceptionally(reason);
        }
    }

    private PlinthException brokenOff() {
        return ErrorCode.SCRIPT_FAILED.because("The " + script.name() + " ended before its stream did.");
    }
}
