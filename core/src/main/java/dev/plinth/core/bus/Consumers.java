package dev.plinth.core.bus;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** This process's consumers on the Vert.x event bus. All are local, so nothing reaches them straight from a socket. */
final class Consumers {
    private static final DeliveryOptions LOCAL =
            new DeliveryOptions().setCodecName(ParcelCodec.NAME).setLocalOnly(true);

    private final EventBus events;
    private final Runnable onListChange;
    private final Map<String, Integer> listed = new ConcurrentHashMap<>();
    private final AtomicInteger unlisted = new AtomicInteger();

    Consumers(EventBus events, Runnable onListChange) {
        this.events = events.registerCodec(new ParcelCodec());
        this.onListChange = onListChange;
    }

    /** @param isListed whether other nodes are told of it */
    Future<Bus.Registration> add(String address, boolean isListed, Handler<Message<Parcel>> handler) {
        MessageConsumer<Parcel> consumer = events.localConsumer(address, handler);
        count(address, isListed, 1);
        AtomicBoolean ended = new AtomicBoolean();
        // Also called when the consumer goes with its verticle.
        consumer.endHandler(_ -> {
            if (!ended.getAndSet(true)) {
                count(address, isListed, -1);
            }
        });
        Bus.Registration registration = consumer::unregister;
        return consumer.completion().map(registration);
    }

    boolean lists(String address) {
        return listed.containsKey(address);
    }

    Set<String> listed() {
        return Set.copyOf(listed.keySet());
    }

    boolean hasUnlisted() {
        return unlisted.get() > 0;
    }

    /** Never fails: whatever goes wrong comes as a parcel. */
    Future<Parcel> request(String address, Parcel request, long millis) {
        return events.<Parcel>request(address, request, new DeliveryOptions(LOCAL).setSendTimeout(millis))
                .transform(reply -> Future.succeededFuture(
                        reply.succeeded() ? reply.result().body() : undelivered(address, millis, reply.cause())));
    }

    void publish(String address, Parcel hint) {
        events.publish(address, hint, LOCAL);
    }

    static void reply(Message<Parcel> request, Parcel reply) {
        request.reply(reply, LOCAL);
    }

    private void count(String address, boolean isListed, int change) {
        if (isListed) {
            listed.merge(address, change, (count, more) -> count + more == 0 ? null : count + more);
            onListChange.run();
        } else {
            unlisted.addAndGet(change);
        }
    }

    private static Parcel undelivered(String address, long millis, Throwable cause) {
        ReplyFailure failure = cause instanceof ReplyException reply ? reply.failureType() : ReplyFailure.ERROR;
        return switch (failure) {
            case NO_HANDLERS -> new Parcel.Declined();
            case TIMEOUT -> Parcel.refusing(Outages.timedOut(address, Duration.ofMillis(millis)));
            case ERROR, RECIPIENT_FAILURE -> Parcel.refusing(Outages.unavailable(address));
        };
    }
}
