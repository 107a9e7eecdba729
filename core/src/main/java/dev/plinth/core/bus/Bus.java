package dev.plinth.core.bus;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The typed face of the Vert.x event bus, and the only way from one service to another. A call goes to this process
 * when it serves the address, and to another node otherwise. Every failure is a {@link PlinthException}.
 */
public final class Bus {
    private static final DeliveryOptions PARCEL = new DeliveryOptions().setCodecName(ParcelCodec.NAME);

    private final Vertx vertx;
    private final Map<String, Integer> localConsumers = new ConcurrentHashMap<>();

    private final Nodes nodes;

    /** One for each Vert.x instance. */
    public Bus(Vertx vertx, Node self) {
        this.vertx = vertx;
        this.nodes = new Nodes(
                self,
                () -> vertx.eventBus()
                        .publish(
                                Nodes.CHANGED.address(),
                                new Parcel.Local(Nothing.NOTHING),
                                new DeliveryOptions(PARCEL).setLocalOnly(true)));
        vertx.eventBus().registerCodec(new ParcelCodec());
    }

    /** Ends a subscription before its verticle does. */
    @FunctionalInterface
    public interface Registration {
        Future<Void> cancel();
    }

    public Vertx vertx() {
        return vertx;
    }

    public Nodes nodes() {
        return nodes;
    }

    public <Q, R> Future<R> call(Endpoint<Q, R> endpoint, Q request) {
        DeliveryOptions options = new DeliveryOptions()
                .setCodecName(ParcelCodec.NAME)
                .setSendTimeout(endpoint.timeout().toMillis())
                .setLocalOnly(localConsumers.containsKey(endpoint.address()));
        return vertx.eventBus()
                .<Parcel>request(endpoint.address(), Parcel.asking(request), options)
                .transform(reply -> reply.succeeded()
                        ? Future.succeededFuture(reply.result().body().open(endpoint.replyType()))
                        : Future.failedFuture(undelivered(endpoint, reply.cause())));
    }

    /** Answers an endpoint on the calling verticle's context. The handler may throw, or fail its future. */
    public <Q, R> Future<Registration> serve(Endpoint<Q, R> endpoint, Function<Q, Future<R>> handler) {
        String address = endpoint.address();
        MessageConsumer<Parcel> consumer =
                vertx.eventBus().consumer(address, message -> answer(message, endpoint, handler));
        localConsumers.merge(address, 1, Integer::sum);
        Registration registration = () -> {
            localConsumers.computeIfPresent(address, (_, count) -> count == 1 ? null : count - 1);
            return consumer.unregister();
        };
        return consumer.completion().map(registration);
    }

    public <T> void publish(Topic<T> topic, T hint) {
        vertx.eventBus().publish(topic.address(), new Parcel.Local(hint), PARCEL);
    }

    public <T> Future<Registration> listen(Topic<T> topic, Consumer<T> listener) {
        MessageConsumer<Parcel> consumer = vertx.eventBus()
                .consumer(
                        topic.address(),
                        message -> listener.accept(message.body().open(topic.type())));
        Registration registration = consumer::unregister;
        return consumer.completion().map(registration);
    }

    private static <Q, R> void answer(
            Message<Parcel> message, Endpoint<Q, R> endpoint, Function<Q, Future<R>> handler) {
        Future<R> outcome;
        try {
            outcome = handler.apply(message.body().open(endpoint.requestType()));
        } catch (RuntimeException failure) {
            outcome = Future.failedFuture(failure);
        }
        outcome.onComplete(
                reply -> message.reply(new Parcel.Local(reply), PARCEL),
                failure -> message.reply(Parcel.refusing(failure), PARCEL));
    }

    private static PlinthException undelivered(Endpoint<?, ?> endpoint, Throwable cause) {
        if (cause instanceof ReplyException reply && reply.failureType() == ReplyFailure.TIMEOUT) {
            return ErrorCode.TIMEOUT.because("The " + endpoint.service() + " service did not answer within "
                    + endpoint.timeout().toSeconds() + " s; a write may or may not have been made.");
        }
        return ErrorCode.UNAVAILABLE.because(
                "The " + endpoint.service() + " service is not available. Try again shortly.");
    }
}
