package dev.plinth.core.telemetry;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Which request the present work is for. It rides on the Vert.x context of a request or a bus message, follows into
 * procedures, and crosses the bus with every call.
 *
 * @param parent the enclosing span as a W3C {@code traceparent}, when traces are on or the client sent one
 */
public record Trace(String requestId, @Nullable String parent) {
    private static final ScopedValue<Trace> ON_THREAD = ScopedValue.newInstance();

    /** Null in work that no request asked for. */
    public static @Nullable Trace current() {
        if (ON_THREAD.isBound()) {
            return ON_THREAD.get();
        }
        Context context = Vertx.currentContext();
        return context == null ? null : VertxHooks.TRACE.get(context);
    }

    /** The same work, for another thread to do on behalf of the present request. */
    public static Runnable carriedInto(Runnable work) {
        Trace trace = current();
        return trace == null ? work : () -> trace.run(work);
    }

    /** What follows a future runs on the context that made it. This keeps a shared one from changing whose work it is. */
    public static <T> Future<T> borrowing(Future<T> shared) {
        if (shared.succeeded()) {
            return Future.succeededFuture(shared.result());
        }
        if (Vertx.currentContext() instanceof ContextInternal context) {
            Promise<T> own = context.promise();
            shared.onComplete(own);
            return own.future();
        }
        return shared;
    }

    public void run(Runnable work) {
        ScopedValue.where(ON_THREAD, this).run(work);
    }

    public Optional<String> traceId() {
        return Optional.ofNullable(parent).map(text -> text.split("-", -1)[1]);
    }

    /** Holds for the rest of the request or message being handled. A context that many share is left alone. */
    public void enter() {
        if (Vertx.currentContext() instanceof ContextInternal context && context.isDuplicate()) {
            VertxHooks.TRACE.put(context, this);
        }
    }
}
