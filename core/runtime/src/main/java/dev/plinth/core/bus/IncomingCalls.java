package dev.plinth.core.bus;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.Message;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Answers calls, and keeps count of those under way that came from outside this process's typed bus. */
final class IncomingCalls {
    /**
     * Takes health checks, which keep it in every sender's cache, and so also the calls that the registry cannot route:
     * those to a conversation, and all while the registry hangs.
     */
    static final String INBOX = "nodes.inbox";

    /** Takes the id of a call whose client has gone. */
    static final String CANCEL = "nodes.cancel";

    private final Clock clock;
    private final Vertx vertx;
    private final Hints hints;
    private final Map<String, Cancellation> underWay = new ConcurrentHashMap<>();

    /** Another node's call on its way from the inbox to its consumer, which answers it directly. */
    private record PassedOn(Message<Object> call) {}

    IncomingCalls(Clock clock, Vertx vertx, Hints hints) {
        this.clock = clock;
        this.vertx = vertx;
        this.hints = hints;
    }

    /** @param handler fails its future, and never throws */
    <Q, R> void answer(Message<Object> message, Class<Q> type, Function<Q, Future<R>> handler) {
        try {
            switch (message.body()) {
                case Payload.Value(PassedOn(Message<Object> call), Trace _) -> {
                    send(message, "taken");
                    answer(call, type, handler);
                }
                case Payload.Value(Object request, @Nullable Trace trace) -> {
                    enter(trace);
                    handler.apply(type.cast(request))
                            .onComplete((reply, failure) -> send(
                                    message,
                                    failure == null ? new Payload.Value(reply, null) : Failures.refusing(failure)));
                }
                case null, default -> answerOutsider(message, type, handler);
            }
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
        vertx.eventBus()
                .request(
                        call.headers().get(Headers.FORWARD_TO),
                        new Payload.Value(new PassedOn(call), null),
                        Headers.options().setLocalOnly(true))
                .onFailure(failure -> send(call, failure));
    }

    void cancel(Message<Object> callId) {
        Cancellation cancellation = underWay.get(String.valueOf(callId.body()));
        if (cancellation != null) {
            cancellation.cancel();
        }
    }

    static void send(Message<?> request, Object reply) {
        request.reply(reply, Headers.options());
    }

    /** A call is under way from its first chunk until the last chunk of its reply has been taken. */
    private <Q, R> void answerOutsider(Message<Object> message, Class<Q> type, Function<Q, Future<R>> handler) {
        String given = message.headers().get(Headers.CALL_ID);
        String callId = given == null ? Trace.randomId() : given;
        Cancellation cancellation = new Cancellation();
        Trace trace = given == null
                ? Headers.traceOfProgram(message.headers())
                : Headers.traceOfNode(message.headers(), cancellation);
        enter(trace);
        underWay.put(callId, cancellation);
        new OutsideCall(clock, vertx.getOrCreateContext(), hints, trace, message)
                .answer(type, handler)
                .onComplete(_ -> underWay.remove(callId));
    }

    private static void enter(@Nullable Trace trace) {
        if (trace != null) {
            trace.enter();
        }
    }
}
