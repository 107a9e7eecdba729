package dev.plinth.core.telemetry;

import dev.plinth.core.capacity.Cancellation;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Which request the present work is for. It rides on the Vert.x context of a request or a bus message, follows into
 * procedures, and crosses the bus with every call.
 *
 * @param parent the enclosing span as a W3C {@code traceparent}, when traces are on or the client sent one
 * @param client whose share of the server the work counts against: an account, or else an address
 * @param cancellation tells when the client has gone; it is null for work that must finish all the same
 */
public record Trace(
        String requestId,
        @Nullable String parent,
        @Nullable String client,
        @Nullable Cancellation cancellation) {
    /** The client of the work that no request asked for. */
    public static final String SERVER = "server";

    private static final Pattern TRACEPARENT = Pattern.compile("00-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}");
    private static final ScopedValue<Trace> ON_THREAD = ScopedValue.newInstance();

    public Trace(String requestId, @Nullable String parent) {
        this(requestId, parent, null, null);
    }

    /** For a request or a call. It is no secret. */
    public static String randomId() {
        return HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    }

    /** A {@code traceparent} header from outside, or null if it is malformed. */
    public static @Nullable String validParent(@Nullable String header) {
        return header != null && TRACEPARENT.matcher(header).matches() ? header : null;
    }

    /** Null in work that no request asked for. */
    public static @Nullable Trace current() {
        if (ON_THREAD.isBound()) {
            return ON_THREAD.get();
        }
        Context context = Vertx.currentContext();
        return context == null ? null : VertxHooks.TRACE.get(context);
    }

    public static String currentClient() {
        Trace trace = current();
        return trace == null || trace.client == null ? SERVER : trace.client;
    }

    public static @Nullable Cancellation currentCancellation() {
        Trace trace = current();
        return trace == null ? null : trace.cancellation;
    }

    /** The same work, for another thread to do on behalf of the present request. */
    public static Runnable carriedInto(Runnable work) {
        Trace trace = current();
        return trace == null ? work : () -> trace.run(work);
    }

    /** Does the work on this thread for that request, or with null for whichever it works for now. */
    public static <T> T with(@Nullable Trace trace, Supplier<T> work) {
        return trace == null ? work.get() : ScopedValue.where(ON_THREAD, trace).call(work::get);
    }

    /**
     * A future's callbacks run on the context that made it. This keeps a shared future from giving them another
     * request's trace.
     */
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

    /**
     * Begins work that goes on on an event loop, such as a read that waits for a connection. From a procedure's thread,
     * the statements that follow there would otherwise be under no span.
     *
     * @param start must not block
     */
    public static <T> T keepingSpan(Vertx vertx, Supplier<T> start) {
        Trace trace = ((VertxInternal) vertx).tracer() != null && Vertx.currentContext() == null ? current() : null;
        if (trace == null || trace.parent == null) {
            return start.get();
        }
        ContextInternal carrier = ((ContextInternal) vertx.getOrCreateContext()).duplicate();
        VertxHooks.SPAN.put(carrier, trace.parent);
        ContextInternal previous = carrier.beginDispatch();
        try {
            return start.get();
        } finally {
            carrier.endDispatch(previous);
        }
    }

    /** The span that the present work on this context belongs to, including work begun by {@link #keepingSpan}. */
    public static @Nullable String parentOn(Context context) {
        Trace trace = current();
        return trace == null ? VertxHooks.SPAN.get(context) : trace.parent;
    }

    public Trace within(String span) {
        return new Trace(requestId, span, client, cancellation);
    }

    public Trace forClient(String other) {
        return new Trace(requestId, parent, other, cancellation);
    }

    public Trace cancelledBy(@Nullable Cancellation other) {
        return new Trace(requestId, parent, client, other);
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
