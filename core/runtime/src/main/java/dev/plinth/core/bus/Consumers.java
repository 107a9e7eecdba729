package dev.plinth.core.bus;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.eventbus.MessageConsumerOptions;
import io.vertx.core.tracing.TracingPolicy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This process's consumers on the Vert.x event bus. Each runs on the context that added it, and ends with its verticle. */
final class Consumers {
    private static final Logger log = LoggerFactory.getLogger(Consumers.class);

    private final Vertx vertx;
    private final String nodeId;
    private final Map<String, Integer> served = new ConcurrentHashMap<>();
    private final AtomicInteger conversations = new AtomicInteger();

    Consumers(Vertx vertx, String nodeId) {
        this.vertx = vertx;
        this.nodeId = nodeId;
    }

    /** The address at which one node serves a contract. With it a caller knows whose loss has ended its call. */
    static String onNode(String address, String nodeId) {
        return address + "@" + nodeId;
    }

    /** Serves the contract's own address, and in a cluster also this node's. */
    Future<Bus.Registration> serve(String address, Handler<Message<Object>> handler) {
        MessageConsumer<Object> shared = consumer(address, false, handler);
        served.merge(address, 1, Integer::sum);
        whenEnded(shared, () -> served.computeIfPresent(address, (_, count) -> count == 1 ? null : count - 1));
        return registered(
                vertx.isClustered()
                        ? List.of(shared, consumer(onNode(address, nodeId), false, handler))
                        : List.of(shared));
    }

    /** Only this process can send to it, so it need not wait for the cluster's registry. */
    Bus.Registration serveConversation(String address, Handler<Message<Object>> handler) {
        MessageConsumer<Object> consumer = consumer(address, true, handler);
        conversations.incrementAndGet();
        whenEnded(consumer, conversations::decrementAndGet);
        return consumer::unregister;
    }

    Future<Bus.Registration> listen(String address, Handler<Message<Object>> handler) {
        return registered(List.of(consumer(address, false, handler)));
    }

    boolean serves(String address) {
        return served.containsKey(address);
    }

    boolean hasConversations() {
        return conversations.get() > 0;
    }

    private MessageConsumer<Object> consumer(String address, boolean localOnly, Handler<Message<Object>> handler) {
        MessageConsumerOptions options = new MessageConsumerOptions()
                .setAddress(address)
                .setLocalOnly(localOnly)
                .setTracingPolicy(TracingPolicy.IGNORE);
        return vertx.eventBus().consumer(options, handler);
    }

    /** The registry fails while two clusters merge, after which the cluster manager registers every consumer again. */
    private static Future<Bus.Registration> registered(List<MessageConsumer<Object>> consumers) {
        Bus.Registration registration = () -> Future.join(
                        consumers.stream().map(MessageConsumer::unregister).toList())
                .mapEmpty();
        return Future.join(consumers.stream().map(MessageConsumer::completion).toList())
                .onFailure(failure -> log.debug("The registry did not take an address: {}", failure.toString()))
                .otherwiseEmpty()
                .map(registration);
    }

    private static void whenEnded(MessageConsumer<?> consumer, Runnable once) {
        AtomicBoolean ended = new AtomicBoolean();
        consumer.endHandler(_ -> {
            if (!ended.getAndSet(true)) {
                once.run();
            }
        });
    }
}
