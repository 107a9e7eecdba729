package dev.plinth.core.bus;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.MultiMap;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.tracing.TracingPolicy;
import java.time.Clock;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The headers of a call that comes from another process, or from a verticle that does not use the typed bus. */
final class Headers {
    /** Whose share of the server the work counts against. */
    static final String CALLER = "caller";

    /** Milliseconds since 1970, by the receiver's clock. A call that arrives later is not begun. */
    static final String DEADLINE = "deadline";

    static final String REQUEST_ID = "request-id";
    static final String TRACEPARENT = "traceparent";

    /** Between Plinth's nodes, the id by which a call is cancelled or asked after. */
    static final String CALL_ID = "call-id";

    static final String CANCELLABLE = "cancellable";

    /** On a call to a node's {@linkplain IncomingCalls#INBOX inbox}: the local address that it is meant for. */
    static final String FORWARD_TO = "forward-to";

    /** On the first chunk of a {@link ChunkedTransfer}: the bytes in all of it. */
    static final String SIZE = "size";

    private static final String UNNAMED_CALLER = "bus";
    private static final Pattern USABLE_NAME = Pattern.compile("[\\w.:/ -]{1,64}");

    private Headers() {}

    /** Plinth opens the span of a call itself, under the name of its operation, so Vert.x must not open another. */
    static DeliveryOptions options() {
        return new DeliveryOptions().setTracingPolicy(TracingPolicy.IGNORE);
    }

    static DeliveryOptions options(@Nullable Trace trace) {
        DeliveryOptions options = options();
        if (trace != null) {
            options.addHeader(REQUEST_ID, trace.requestId())
                    .addHeader(CALLER, requireNonNullElse(trace.client(), Trace.SERVER));
            if (trace.parent() != null) {
                options.addHeader(TRACEPARENT, trace.parent());
            }
            if (trace.cancellation() != null) {
                options.addHeader(CANCELLABLE, "true");
            }
        }
        return options;
    }

    /** From another node. Null for work that no request asked for. */
    static @Nullable Trace traceOfNode(MultiMap headers, Cancellation cancellation) {
        String requestId = headers.get(REQUEST_ID);
        return requestId == null
                ? null
                : new Trace(
                        requestId,
                        headers.get(TRACEPARENT),
                        headers.get(CALLER),
                        headers.contains(CANCELLABLE) ? cancellation : null);
    }

    /** From another program, which may leave out any header. What could do harm in a log is replaced. */
    static Trace traceOfProgram(MultiMap headers) {
        return new Trace(
                usable(headers.get(REQUEST_ID)).orElseGet(Trace::randomId),
                Trace.validParent(headers.get(TRACEPARENT)),
                usable(headers.get(CALLER)).orElse(UNNAMED_CALLER),
                null);
    }

    /** @throws PlinthException when the deadline is not a number */
    static boolean isLate(MultiMap headers, Clock clock) {
        String deadline = headers.get(DEADLINE);
        try {
            return deadline != null && clock.millis() > Long.parseLong(deadline);
        } catch (NumberFormatException malformed) {
            throw ErrorCode.INVALID_REQUEST.because("The header deadline must be in milliseconds since 1970.");
        }
    }

    private static Optional<String> usable(@Nullable String value) {
        return Optional.ofNullable(value).filter(USABLE_NAME.asMatchPredicate());
    }
}
