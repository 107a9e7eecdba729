package dev.plinth.core.bus;

import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Trace;

/** What travels on the bus. Inside a process it holds the sender's object; only a remote hop makes it JSON. */
sealed interface Parcel {
    record Local(Object value) implements Parcel {}

    record Remote(byte[] json) implements Parcel {}

    record Refusal(PlinthException reason) implements Parcel {}

    /** The call was not begun, so any other node may be asked. */
    record Declined() implements Parcel {}

    /** A call that is made on behalf of a request. */
    record Traced(Trace trace, Parcel content) implements Parcel {}

    static Parcel asking(Object request, boolean cancellable) {
        Trace trace = Trace.current();
        if (trace == null) {
            return new Local(request);
        }
        return new Traced(
                cancellable || trace.cancellation() == null ? trace : trace.cancelledBy(null), new Local(request));
    }

    static Parcel refusing(Throwable failure) {
        return new Refusal(PlinthException.from(failure));
    }

    /**
     * Whoever opens a traced parcel works for its request from then on.
     *
     * @throws UncheckedIOException when another version of Plinth wrote something that this one cannot read
     */
    default <T> T open(Class<T> type) {
        return switch (this) {
            case Local local -> type.cast(local.value());
            case Remote remote -> Json.read(remote.json(), type);
            case Traced traced -> {
                traced.trace().enter();
                yield traced.content().open(type);
            }
            case Refusal refusal -> throw refusal.reason();
            case Declined _ -> throw new IllegalStateException("A declined call has no content.");
        };
    }
}
