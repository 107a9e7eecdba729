package dev.plinth.core.bus;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.JsonSize;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers one call from another node or program: reads its JSON, runs the handler, and sends the reply. */
final class OutsideCall {
    private static final Logger log = LoggerFactory.getLogger(OutsideCall.class);

    /** How long a caller may take to send, or to ask for, the next chunk of a large message. */
    private static final long CHUNK_MILLIS = 30_000;

    private final Clock clock;
    private final Context context;
    private final Hints hints;
    private final @Nullable Trace trace;
    private final Message<Object> first;
    private Message<Object> awaitingAnswer;
    private @Nullable MessageMemory requestMemory;

    OutsideCall(Clock clock, Context context, Hints hints, @Nullable Trace trace, Message<Object> first) {
        this.clock = clock;
        this.context = context;
        this.hints = hints;
        this.trace = trace;
        this.first = first;
        this.awaitingAnswer = first;
    }

    /** Completes when the reply has been sent, or a large one taken. */
    <Q, R> Future<?> answer(Class<Q> type, Function<Q, Future<R>> handler) {
        return Future.succeededFuture()
                .compose(_ -> read(type))
                .recover(failure -> Future.failedFuture(refusingUnread(failure)))
                .compose(request ->
                        handler.apply(request).recover(failure -> Future.failedFuture(Failures.refusing(failure))))
                .andThen(_ -> releaseRequest())
                .eventually(hints::sent)
                .compose(this::reply)
                .onFailure(failure -> IncomingCalls.send(awaitingAnswer, asRefusal(failure)));
    }

    private <Q> Future<Q> read(Class<Q> type) {
        requireInTime();
        if (!(first.body() instanceof Payload.Encoded(byte[] chunk))
                || (!ChunkedTransfer.beginsWith(first) && MessageMemory.isLightCall(chunk))) {
            return Future.succeededFuture(Payload.read(first.body(), type));
        }
        MessageMemory memory = new MessageMemory(context, trace);
        requestMemory = memory;
        int size = ChunkedTransfer.beginsWith(first) ? ChunkedTransfer.size(first) : chunk.length;
        memory.admitCall(size);
        byte[] json = new byte[size];
        return new ChunkedTransfer(json, () -> CHUNK_MILLIS)
                .receive(first)
                .compose(last -> {
                    awaitingAnswer = last;
                    return memory.decode(json, type);
                })
                .map(request -> {
                    requireInTime();
                    return request;
                });
    }

    private Future<Void> reply(Object reply) {
        if (!(first.body() instanceof Payload.Encoded)) {
            return sent(Payload.replyToProgram(first.body(), reply));
        }
        byte[] json = JsonSize.bytesWithin(ChunkedTransfer.FIRST_CHUNK, reply);
        if (json != null && json.length <= MessageMemory.LARGEST_UNCOUNTED_REPLY) {
            return sent(new Payload.Encoded(json));
        }
        MessageMemory memory = new MessageMemory(context, trace);
        return (json == null ? memory.encodeReply(reply) : memory.countReply(json))
                .compose(this::replyInChunks)
                .andThen(_ -> memory.close());
    }

    /** If the transfer fails, the caller knows already, or learns it from its next health check. */
    private Future<Void> replyInChunks(byte[] json) {
        return new ChunkedTransfer(json, () -> CHUNK_MILLIS)
                .send(ChunkedTransfer.FIRST_CHUNK, Headers.options(), awaitingAnswer::replyAndRequest)
                .otherwiseEmpty()
                .mapEmpty();
    }

    private Future<Void> sent(Object body) {
        IncomingCalls.send(awaitingAnswer, body);
        return Future.succeededFuture();
    }

    private void requireInTime() {
        if (Headers.isLate(first.headers(), clock)) {
            throw Failures.declining("The call arrived after its deadline.");
        }
    }

    private void releaseRequest() {
        if (requestMemory != null) {
            requestMemory.close();
        }
    }

    private ReplyException refusingUnread(Throwable failure) {
        if (!(failure instanceof UncheckedIOException unreadable)) {
            return asRefusal(failure);
        }
        String place = Failures.placeOf(unreadable);
        if (first.body() instanceof Payload) {
            log.warn("Cannot read a call to {}; its sender may be a newer Plinth. {}", first.address(), place);
            return Failures.declining("This node cannot read the call.");
        }
        return Failures.refusing(ErrorCode.INVALID_REQUEST.because(("The body must be the JSON object that "
                        + first.address() + " takes, as a JsonObject or a Buffer. " + place)
                .strip()));
    }

    private static ReplyException asRefusal(Throwable failure) {
        return failure instanceof ReplyException refusal ? refusal : Failures.refusing(failure);
    }
}
