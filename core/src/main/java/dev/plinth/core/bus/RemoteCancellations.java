package dev.plinth.core.bus;

import dev.plinth.core.capacity.Cancellation;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Cancels a call on the node that answers it, by a hint. If the hint is lost, the work only runs to its end. */
final class RemoteCancellations {
    private static final String ADDRESS = "bus.cancelled";

    /** Each call of a request brings a copy of the request's cancellation. */
    private final Map<Long, Set<Cancellation>> underWay = new HashMap<>();

    record Cancelled(long id) {}

    /** On the node that calls. */
    static void forward(Parcel request, Future<Parcel> reply, Network others) {
        Cancellation cancellation = cancellationOf(request);
        if (cancellation != null) {
            Runnable hint =
                    () -> others.publish(ADDRESS, Parcels.write(new Parcel.Local(new Cancelled(cancellation.id()))));
            cancellation.onCancel(hint);
            reply.onComplete(_ -> cancellation.forget(hint));
        }
    }

    Future<?> listen(Consumers consumers) {
        return consumers.add(
                ADDRESS,
                true,
                hint -> copies(hint.body().open(Cancelled.class).id()).forEach(Cancellation::cancel));
    }

    /** On the node that answers, before it reads the next frame. */
    Future<Parcel> during(Parcel request, Future<Parcel> reply) {
        Cancellation copy = cancellationOf(request);
        if (copy == null) {
            return reply;
        }
        add(copy);
        return reply.andThen(_ -> remove(copy));
    }

    private synchronized List<Cancellation> copies(long id) {
        return List.copyOf(underWay.getOrDefault(id, Set.of()));
    }

    private synchronized void add(Cancellation copy) {
        underWay.computeIfAbsent(copy.id(), _ -> new HashSet<>()).add(copy);
    }

    private synchronized void remove(Cancellation copy) {
        underWay.computeIfPresent(copy.id(), (_, copies) -> copies.remove(copy) && copies.isEmpty() ? null : copies);
    }

    private static @Nullable Cancellation cancellationOf(Parcel request) {
        return request instanceof Parcel.Traced traced ? traced.trace().cancellation() : null;
    }
}
