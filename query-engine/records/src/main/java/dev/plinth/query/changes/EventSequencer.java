package dev.plinth.query.changes;

import io.vertx.core.Future;
import java.time.Duration;

/** How events get their positions: from this node's relay, or on a replica from the master's. */
interface EventSequencer {
    /** One round, for a worker. */
    Duration step() throws InterruptedException;

    /** Completes when this node has done what it can to number all that had committed before the call. */
    Future<Void> drained();

    void close();
}
