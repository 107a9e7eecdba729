package dev.plinth.gateway.realtime;

import dev.plinth.core.contract.realtime.RealtimeContract.Channels;
import dev.plinth.core.contract.realtime.RealtimeContract.Deliveries;
import dev.plinth.core.contract.realtime.RealtimeContract.Delivery;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Writes one call's deliveries to their sockets, a few at a time. Each costs a system call, and all at once they would
 * keep the event loop from its requests, and from the writes whose events come next.
 */
final class DeliveryWriter {
    private static final int SOCKETS_AT_ONCE = 32;

    private final Vertx vertx;
    private final Map<String, Subscription> channels;
    private final String node;
    private final Iterator<Map.Entry<String, Delivery>> remaining;
    private final List<String> dropped = new ArrayList<>();
    private final Promise<Channels> done = Promise.promise();

    /** @param channels the open ones, which may change meanwhile */
    DeliveryWriter(Vertx vertx, Map<String, Subscription> channels, Deliveries deliveries) {
        this.vertx = vertx;
        this.channels = channels;
        this.node = deliveries.node();
        this.remaining = deliveries.deliveries().stream()
                .flatMap(delivery -> delivery.channels().stream().map(channel -> Map.entry(channel, delivery)))
                .iterator();
    }

    /** Gives the channels that were dropped instead. */
    Future<Channels> run() {
        step();
        return done.future();
    }

    private void step() {
        for (int written = 0; written < SOCKETS_AT_ONCE && remaining.hasNext(); written++) {
            Map.Entry<String, Delivery> next = remaining.next();
            Subscription subscription = channels.get(next.getKey());
            if (subscription == null || !subscription.accept(node, next.getValue())) {
                dropped.add(next.getKey());
            }
        }
        if (remaining.hasNext()) {
            // A timer, since the loop would run a plain task before it looks at its sockets again.
            vertx.timer(1, TimeUnit.NANOSECONDS).onComplete(_ -> step(), done::fail);
        } else {
            done.complete(new Channels(dropped));
        }
    }
}
