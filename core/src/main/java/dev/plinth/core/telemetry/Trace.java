package dev.plinth.core.telemetry;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import org.jspecify.annotations.Nullable;

/**
 * Which request the present work is for. It rides on the Vert.x context of a request or a bus message, follows into
 * procedures, and crosses the bus with every call.
 *
 * @param parent the enclosing span as a W3C {@code traceparent}, when traces are on
 */
public record Trace(String requestId, @Nullable String parent) {
    private static final ScopedValue<Trace> ON_THREAD = ScopedValue.newInstance();

    /** Null in work that no request asked for. */
    public static @Nullable Trace current() {
        if (ON_THREAD.isBound()) {
            return ON_THREAD.get();
        }
        Context context = Vertx.currentContext();
        return context == null ? null : TraceSlot.KEY.get(context);
    }

    /** The same work, for another thread to do on behalf of the present request. */
    public static Runnable carriedInto(Runnable work) {
        Trace trace = current();
        return trace == null ? work : () -> ScopedValue.where(ON_THREAD, trace).run(work);
    }

    /** Holds for the rest of the request or message being handled. A context that many share is left alone. */
    public void enter() {
        if (Vertx.currentContext() instanceof ContextInternal context && context.isDuplicate()) {
            TraceSlot.KEY.put(context, this);
        }
    }
}
