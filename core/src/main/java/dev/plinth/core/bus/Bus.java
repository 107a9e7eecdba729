package dev.plinth.core.bus;

import com.fasterxml.jackson.databind.JsonMappingException;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.wire.ClusterSecret;
import dev.plinth.core.wire.Seal;
import dev.plinth.core.wire.Wire;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.Message;
import io.vertx.core.internal.ContextInternal;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The typed face of the Vert.x event bus, and the only way from one service to another. A call goes to this process
 * when it serves the address, and to another node otherwise. Every failure is a {@link PlinthException}.
 */
public final class Bus {
    private static final Logger log = LoggerFactory.getLogger(Bus.class);

    private final Vertx vertx;
    private final Consumers consumers;
    private final Nodes nodes;
    private volatile @Nullable Network network;

    /** One for each Vert.x instance. It is alone until it {@linkplain #join joins} a cluster. */
    public Bus(Vertx vertx, Node self) {
        this.vertx = vertx;
        this.consumers = new Consumers(vertx.eventBus(), this::announce);
        this.nodes = new Nodes(
                self,
                this::announce,
                () -> consumers.publish(Nodes.CHANGED.address(), new Parcel.Local(Nothing.NOTHING)));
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

    /** @param patience how long another node may be silent before it counts as lost */
    public Future<Network> join(Wire wire, ClusterSecret secret, Duration patience) {
        Network joining = new Network(wire, new Seal(secret, nodes.self().id()), patience, nodes, consumers);
        return vertx.deployVerticle(joining).map(_ -> {
            network = joining;
            announce();
            return joining;
        });
    }

    public <Q, R> Future<R> call(Endpoint<Q, R> endpoint, Q request) {
        return deliver(endpoint, Parcel.asking(request, endpoint.cancellable())).map(reply -> open(endpoint, reply));
    }

    /**
     * Answers an endpoint on the calling verticle's context. The handler may throw, or fail its future. One that is
     * bound {@linkplain Endpoint#on to this node} is for a passing conversation: other nodes are not told of it.
     */
    public <Q, R> Future<Registration> serve(Endpoint<Q, R> endpoint, Function<Q, Future<R>> handler) {
        Function<Q, Future<R>> timed =
                Telemetry.of(vertx).busOperation(endpoint.operation()).around(handler);
        return consumers.add(endpoint.address(), endpoint.node() == null, message -> answer(message, endpoint, timed));
    }

    public <T> void publish(Topic<T> topic, T hint) {
        Parcel parcel = new Parcel.Local(hint);
        consumers.publish(topic.address(), parcel);
        Network others = network;
        if (others != null) {
            others.publish(topic.address(), Parcels.write(parcel));
        }
    }

    public <T> Future<Registration> listen(Topic<T> topic, Consumer<T> listener) {
        return consumers.add(
                topic.address(), true, message -> read(message, topic.type()).ifPresent(listener));
    }

    private Future<Parcel> deliver(Endpoint<?, ?> endpoint, Parcel request) {
        Network others = network;
        String node = endpoint.node();
        boolean here = node == null
                ? others == null || consumers.lists(endpoint.address())
                : node.equals(nodes.self().id());
        if (here) {
            Future<Parcel> reply = consumers.request(
                    endpoint.address(), request, endpoint.timeout().toMillis());
            return others == null
                    ? reply
                    : reply.compose(
                            parcel -> parcel instanceof Parcel.Declined ? ask(others, endpoint, request) : reply);
        }
        return others == null ? Future.succeededFuture(new Parcel.Declined()) : ask(others, endpoint, request);
    }

    private Future<Parcel> ask(Network others, Endpoint<?, ?> endpoint, Parcel request) {
        Promise<Parcel> reply = ((ContextInternal) vertx.getOrCreateContext()).promise();
        try {
            others.call(new RemoteCall(endpoint, Parcels.write(request), reply));
        } catch (UncheckedIOException unwritable) {
            reply.complete(Parcel.refusing(unwritable));
        }
        RemoteCancellations.forward(request, reply.future(), others);
        return reply.future();
    }

    private void announce() {
        Network others = network;
        if (others != null) {
            others.announce();
        }
    }

    private static <R> R open(Endpoint<?, R> endpoint, Parcel reply) {
        if (reply instanceof Parcel.Declined) {
            throw Outages.unavailable(endpoint.address());
        }
        return read(endpoint.address(), reply, endpoint.replyType())
                .orElseThrow(() -> Outages.unreadable(endpoint.address()));
    }

    private static <Q, R> void answer(
            Message<Parcel> message, Endpoint<Q, R> endpoint, Function<Q, Future<R>> handler) {
        Optional<Q> request = read(message, endpoint.requestType());
        if (request.isEmpty()) {
            Consumers.reply(message, new Parcel.Declined());
            return;
        }
        handler.apply(request.get())
                .onComplete(
                        reply -> Consumers.reply(message, new Parcel.Local(reply)),
                        failure -> Consumers.reply(message, Parcel.refusing(failure)));
    }

    private static <T> Optional<T> read(Message<Parcel> message, Class<T> type) {
        return read(message.address(), message.body(), type);
    }

    private static <T> Optional<T> read(String address, Parcel parcel, Class<T> type) {
        try {
            return Optional.of(parcel.open(type));
        } catch (UncheckedIOException unreadable) {
            // Jackson's message may quote a user's values.
            String place =
                    unreadable.getCause() instanceof JsonMappingException mapping ? mapping.getPathReference() : "";
            log.warn(
                    "Cannot read a {} on {}; its sender may be a newer Plinth. {}",
                    type.getSimpleName(),
                    address,
                    place);
            return Optional.empty();
        }
    }
}
