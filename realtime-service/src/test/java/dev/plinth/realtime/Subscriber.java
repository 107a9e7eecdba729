package dev.plinth.realtime;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.contract.realtime.RealtimeContract.Channels;
import dev.plinth.core.contract.realtime.RealtimeContract.Delivery;
import dev.plinth.core.json.Json;
import dev.plinth.servicekit.TestBackend;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Future;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Plays the gateway's part for one open subscription. */
final class Subscriber implements AutoCloseable {
    private final TestBackend backend;
    private final String id = Scratch.name("channel");
    private final BlockingQueue<JsonNode> events = new LinkedBlockingQueue<>();
    private final String node;

    Subscriber(TestBackend backend, Caller.Account caller, RealtimeContract.Prepared subscription, int window) {
        this.backend = backend;
        backend.bus()
                .serve(RealtimeContract.DELIVER.instance(id), this::receive)
                .await();
        node = backend.call(
                        RealtimeContract.OPEN,
                        new RealtimeContract.Open(id, id, caller, subscription, subscription.position(), window, false))
                .id();
    }

    JsonNode next() {
        try {
            backend.call(RealtimeContract.RENEW.instance(node), new Channels(List.of(id)));
            return requireNonNull(events.poll(1, TimeUnit.MINUTES), "No event came.");
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(interrupted);
        }
    }

    /** The next events, each as its action and its record's id: {@code create 1}. */
    List<String> next(int count) {
        return Stream.generate(this::next)
                .limit(count)
                .map(event -> event.path("action").asText() + " " + event.at("/data/id"))
                .toList();
    }

    /** An ACK if it is done, and otherwise a NACK. */
    void settle(JsonNode event, boolean done) {
        backend.call(
                RealtimeContract.SETTLE.instance(node),
                new RealtimeContract.Settle(id, event.path("ackId").asText(), done));
    }

    @Override
    public void close() {
        backend.call(RealtimeContract.CLOSE.instance(node), new Channels(List.of(id)));
    }

    private Future<Channels> receive(RealtimeContract.Deliveries message) {
        for (Delivery delivery : message.deliveries()) {
            switch (delivery) {
                case Delivery.Events batch -> Json.read(batch.json()).forEach(events::add);
                case Delivery.End end -> events.add(Json.object().put("action", "ended: " + end.message()));
            }
        }
        return Future.succeededFuture(new Channels(List.of()));
    }
}
