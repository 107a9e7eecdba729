package dev.plinth.store.write;

import io.vertx.core.Future;
import java.time.Instant;

/** The events that committed with their writes. */
public interface Outbox {
    /** Deletes up to {@code limit} entries made before the time, and says how many. */
    Future<Integer> trim(Instant before, int limit);
}
