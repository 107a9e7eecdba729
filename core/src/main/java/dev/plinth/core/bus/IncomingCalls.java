package dev.plinth.core.bus;

import com.fasterxml.jackson.databind.JsonMappingException;
import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers calls, and keeps count of those under way that came from outside this process's typed bus. */
final class IncomingCalls {
    /** Passes a call on to a conversation, whose own address is too short-lived for the registry. */
    static final String CONVERSATIONS = "nodes.conversations";

    /** Takes the id of a call whose client has gone. */
    static final String CANCEL = "nodes.cancel";

    private static final Logger log = LoggerFactory.getLogger(IncomingCalls.class);

    /** The caller has its own timeout. This one only frees what a source that never answers would hold. */
    private static final Duration LONGEST_CONVERSATION_STEP = Duration.ofDays(1);

    private final EventBus events;
    private final Hints hints;
    private final Map<String, Cancellation> underWay = new ConcurrentHashMap<>();

    IncomingCalls(EventBus events, Hints hints) {
        this.events = events;
        this.hints = hints;
    }

    /** @param handler fails its future, and never throws */
    <Q, R> void answer(Message<Object> message, Class<Q> type, Function<Q, Future<R>> handler) {
        try {
            if (message.body() instanceof Payload.Value(Object request, @Nullable Trace trace)) {
                enter(trace);
                handler.apply(type.cast(request)).onComplete((reply, failure) -> reply(message, reply, failure));
            } else if (Headers.isLate(message.headers())) {
                send(message, Failures.declining("The call arrived after its deadline."));
            } else {
                answerOutsider(message, Payload.read(message.body(), type), handler);
            }
        } catch (UncheckedIOException unreadable) {
            send(message, refusingUnreadable(message, unreadable));
        } catch (RuntimeException failure) {
            send(message, Failures.refusing(failure));
        }
    }

    boolean isUnderWay(String callId) {
        return underWay.containsKey(callId);
    }

    boolean isIdle() {
        return underWay.isEmpty();
    }

    void passOn(Message<Object> call) {
        DeliveryOptions options = Headers.options()
                .setHeaders(call.headers())
                .setLocalOnly(true)
                .setSendTimeout(LONGEST_CONVERSATION_STEP.toMillis());
        events.request(call.headers().get(Headers.CONVERSATION), call.body(), options)
                .onComplete((reply, failure) -> send(call, failure == null ? reply.body() : failure));
    }

    void cancel(Message<Object> callId) {
        Cancellation cancellation = underWay.get(String.valueOf(callId.body()));
        if (cancellation != null) {
            cancellation.cancel();
        }
    }

    /** Jackson's own message may quote a user's values. */
    static String placeOf(UncheckedIOException unreadable) {
        return unreadable.getCause() instanceof JsonMappingException mapping ? mapping.getPathReference() : "";
    }

    static void send(Message<?> request, Object reply) {
        request.reply(reply, Headers.options());
    }

    private <Q, R> void answerOutsider(Message<Object> message, Q request, Function<Q, Future<R>> handler) {
        String given = message.headers().get(Headers.CALL_ID);
        String callId = given == null ? Headers.randomId() : given;
        Cancellation cancellation = new Cancellation();
        enter(
                given == null
                        ? Headers.traceOfProgram(message.headers())
                        : Headers.traceOfNode(message.headers(), cancellation));
        underWay.put(callId, cancellation);
        handler.apply(request)
                .onComplete((reply, failure) -> hints.afterSending(() -> {
                    reply(message, reply, failure);
                    underWay.remove(callId);
                }));
    }

    private static void reply(Message<Object> message, Object reply, @Nullable Throwable failure) {
        try {
            send(message, failure == null ? Payload.replyTo(message.body(), reply) : Failures.refusing(failure));
        } catch (UncheckedIOException | IllegalArgumentException unwritable) {
            send(message, Failures.refusing(unwritable));
        }
    }

    private static Throwable refusingUnreadable(Message<Object> message, UncheckedIOException unreadable) {
        if (message.body() instanceof Payload) {
            log.warn(
                    "Cannot read a call to {}; its sender may be a newer Plinth. {}",
                    message.address(),
                    placeOf(unreadable));
            return Failures.declining("This node cannot read the call.");
        }
        return Failures.refusing(ErrorCode.INVALID_REQUEST.because(("The body must be the JSON object that "
                        + message.address() + " takes, as a JsonObject or a Buffer. " + placeOf(unreadable))
                .strip()));
    }

    private static void enter(@Nullable Trace trace) {
        if (trace != null) {
            trace.enter();
        }
    }
}
