package dev.plinth.core.bus;

import io.vertx.core.Future;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes hints: to this process at once, even while the cluster's registry hangs, and then to the other nodes. */
final class Hints {
    private static final Logger log = LoggerFactory.getLogger(Hints.class);
    private static final String SENDER = "sender";

    /** Long enough for a first lookup on a busy machine. Replies wait this long only if the registry hangs. */
    private static final long LONGEST_LOOKUP_MILLIS = 1_000;

    private final EventBus events;
    private final String nodeId;
    private final Set<String> published = ConcurrentHashMap.newKeySet();
    private volatile Future<?> lookups = Future.succeededFuture();

    Hints(EventBus events, String nodeId) {
        this.events = events;
        this.nodeId = nodeId;
    }

    void publishHere(String address, Object hint) {
        events.publish(address, new Payload.Value(hint, null), Headers.options().setLocalOnly(true));
    }

    void publishToOthers(String address, Object hint) {
        Future<Void> sent = events.publisher(address, Headers.options().addHeader(SENDER, nodeId))
                .write(Payload.Encoded.of(hint));
        if (published.add(address)) {
            awaitLookup(sent);
        }
    }

    /**
     * A reply waits for this, so that it arrives after the hints that its call published. For example, a gateway hears
     * of a logout before it answers it. Hints and replies share a connection, and only the first hint of a topic has to
     * wait for the registry.
     */
    Future<?> sent() {
        return lookups;
    }

    /**
     * Vert.x remembers who listens to an address, and a member misses the registry's events while it merges into
     * another cluster. Adding a local consumer makes Vert.x read that address's entry again.
     */
    void forgetListeners() {
        for (String address : published) {
            MessageConsumer<Object> passing = events.localConsumer(address, _ -> {});
            passing.completion().onComplete(_ -> passing.unregister());
        }
        published.clear();
    }

    <T> void hear(Message<Object> message, Class<T> type, Consumer<T> listener) {
        boolean heardAlready = message.body() instanceof Payload.Encoded
                && nodeId.equals(message.headers().get(SENDER));
        if (!heardAlready) {
            read(message, type).ifPresent(listener);
        }
    }

    private synchronized void awaitLookup(Future<Void> sent) {
        lookups = Future.join(lookups, sent.timeout(LONGEST_LOOKUP_MILLIS, TimeUnit.MILLISECONDS));
    }

    private static <T> Optional<T> read(Message<Object> message, Class<T> type) {
        try {
            return Optional.of(Payload.read(message.body(), type));
        } catch (UncheckedIOException unreadable) {
            log.warn(
                    "Cannot read a hint on {}; its sender may be a newer Plinth. {}",
                    message.address(),
                    Failures.placeOf(unreadable));
            return Optional.empty();
        }
    }
}
