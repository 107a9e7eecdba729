package dev.plinth.core.bus;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import dev.plinth.core.telemetry.Telemetry;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.spi.cluster.ClusterManager;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The typed face of the Vert.x event bus, and the only way from one service to another. A call goes to this process
 * when it serves the address, and to another node otherwise. Every failure is a {@link PlinthException}.
 */
public final class Bus {
    private final Vertx vertx;
    private final Clock clock;
    private final Consumers consumers;
    private final Hints hints;
    private final IncomingCalls incoming;
    private final Nodes nodes;
    private volatile @Nullable Cluster cluster;

    /** One for each Vert.x instance. It is alone until it {@linkplain #join joins} a cluster. */
    public Bus(Vertx vertx, Node self, Clock clock) {
        PayloadCodec.registerOn(vertx.eventBus());
        this.vertx = vertx;
        this.clock = clock;
        this.consumers = new Consumers(vertx, self.id());
        this.hints = new Hints(vertx.eventBus(), self.id());
        this.incoming = new IncomingCalls(clock, vertx, hints);
        this.nodes = new Nodes(self, this::announce, () -> hints.publishHere(Nodes.CHANGED.address(), Nothing.NOTHING));
    }

    /** Ends a subscription before its verticle does. */
    @FunctionalInterface
    public interface Registration {
        Future<Void> cancel();
    }

    public Vertx vertx() {
        return vertx;
    }

    /** The time of day for everything on this bus. Spans of time are measured with {@link System#nanoTime}. */
    public Clock clock() {
        return clock;
    }

    public Nodes nodes() {
        return nodes;
    }

    /**
     * Completes when the nodes that were there first are known.
     *
     * @param manager the one that this Vert.x was built with, whose node id this node has
     * @param timeout how long another node may be silent before it counts as lost
     */
    public Future<Cluster> join(ClusterManager manager, Duration timeout) {
        Cluster joining = new Cluster(clock, manager, timeout, nodes, consumers, incoming, hints);
        return vertx.deployVerticle(joining).map(_ -> {
            cluster = joining;
            return joining;
        });
    }

    public <Q, R> Future<R> call(Endpoint<Q, R> endpoint, Q request) {
        return open(endpoint, deliver(endpoint, request, traceFor(endpoint)));
    }

    /**
     * Calls a consumer that may know nothing of the typed bus, with a {@code JsonObject}. It prefers this process, and
     * else Vert.x chooses. The call is never repeated.
     */
    public <Q, R> Future<R> callPlain(Endpoint<Q, R> endpoint, Q request) {
        long millis = endpoint.timeout().toMillis();
        Function<Boolean, Future<Message<Object>>> ask = localOnly -> vertx.eventBus()
                .request(
                        endpoint.address(),
                        Payload.jsonObject(request),
                        Headers.options(traceFor(endpoint))
                                .addHeader(Headers.DEADLINE, Long.toString(clock.millis() + millis))
                                .setSendTimeout(millis)
                                .setLocalOnly(localOnly));
        return open(
                endpoint,
                ask.apply(true)
                        .recover(failure ->
                                Failures.wasNotBegun(failure) ? ask.apply(false) : Future.failedFuture(failure))
                        .map(Message::body));
    }

    /** Answers an endpoint on the calling verticle's context. The handler may throw, or fail its future. */
    public <Q, R> Future<Registration> serve(Endpoint<Q, R> endpoint, Function<Q, Future<R>> handler) {
        Function<Q, Future<R>> timed =
                Telemetry.of(vertx).busOperation(endpoint.operation()).around(handler);
        Handler<Message<Object>> consumer = message -> incoming.answer(message, endpoint.requestType(), timed);
        return endpoint.isConversation()
                ? context().succeededFuture(consumers.serveConversation(endpoint.address(), consumer))
                : consumers.serve(endpoint.address(), consumer);
    }

    public <T> void publish(Topic<T> topic, T hint) {
        hints.publishHere(topic.address(), hint);
        Cluster others = cluster;
        if (others != null && others.livePeers().findAny().isPresent()) {
            hints.publishToOthers(topic.address(), hint);
        }
    }

    public <T> Future<Registration> listen(Topic<T> topic, Consumer<T> listener) {
        return consumers.listen(topic.address(), message -> hints.hear(message, topic.type(), listener));
    }

    private Future<Object> deliver(Endpoint<?, ?> endpoint, Object request, @Nullable Trace trace) {
        Cluster others = cluster;
        String node = endpoint.node();
        if (node == null
                ? others == null || consumers.serves(endpoint.address())
                : node.equals(nodes.self().id())) {
            DeliveryOptions here = Headers.options()
                    .setLocalOnly(true)
                    .setSendTimeout(endpoint.timeout().toMillis());
            Future<Object> reply = vertx.eventBus()
                    .request(endpoint.address(), new Payload.Value(request, trace), here)
                    .map(Message::body);
            return others == null
                    ? reply
                    : reply.recover(
                            failure -> Failures.wasNotBegun(failure) ? ask(others, endpoint, request, trace) : reply);
        }
        return others == null
                ? context().failedFuture(Outages.unavailable(endpoint.address()))
                : ask(others, endpoint, request, trace);
    }

    private Future<Object> ask(Cluster others, Endpoint<?, ?> endpoint, Object request, @Nullable Trace trace) {
        try {
            return RemoteCall.make(others, context(), endpoint, request, trace);
        } catch (UncheckedIOException unwritable) {
            return context().failedFuture(unwritable);
        }
    }

    private ContextInternal context() {
        return (ContextInternal) vertx.getOrCreateContext();
    }

    private void announce() {
        Cluster others = cluster;
        if (others != null) {
            others.announce();
        }
    }

    private static @Nullable Trace traceFor(Endpoint<?, ?> endpoint) {
        Trace trace = Trace.current();
        return trace == null || endpoint.cancellable() || trace.cancellation() == null
                ? trace
                : trace.cancelledBy(null);
    }

    private static <R> Future<R> open(Endpoint<?, R> endpoint, Future<Object> outcome) {
        return outcome.transform((body, failure) -> {
            if (failure != null) {
                return Future.failedFuture(Failures.explain(endpoint, failure));
            }
            try {
                return Future.succeededFuture(Payload.read(body, endpoint.replyType()));
            } catch (UncheckedIOException unreadable) {
                return Future.failedFuture(Failures.unreadableReply(endpoint, unreadable));
            }
        });
    }
}
