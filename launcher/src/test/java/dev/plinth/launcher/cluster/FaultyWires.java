package dev.plinth.launcher.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Endpoint;
import dev.plinth.core.bus.Network;
import dev.plinth.core.bus.Node;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.wire.ClusterSecret;
import dev.plinth.core.wire.Wire;
import dev.plinth.launcher.harness.Eventually;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import java.net.ConnectException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;

/** Buses in this JVM, joined by wires that a test can break in each way that a network breaks. */
final class FaultyWires implements AutoCloseable {
    static final String SECRET = "a secret that the nodes share, of 32 bytes or more";

    private final Duration patience;
    private final Map<String, End> ends = new ConcurrentHashMap<>();

    /** What happens to the messages for a node. */
    enum State {
        OPEN,
        LOSING,
        HOLDING,
        REFUSING
    }

    FaultyWires(Duration patience) {
        this.patience = patience;
    }

    /** One node's end of the wires. */
    final class End implements Wire {
        final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        final Bus bus;
        /** All that was sent to it, whether or not it arrived. */
        final List<Buffer> traffic = new CopyOnWriteArrayList<>();

        Network network;
        private final List<Buffer> held = new ArrayList<>();
        private State state = State.OPEN;
        private Consumer<Buffer> receiver = _ -> {};

        private End(String name) {
            bus = new Bus(vertx, new Node(name, name, name, List.of(), "1", Instant.now(), Node.Phase.READY));
        }

        synchronized void become(State next) {
            state = next;
            if (next == State.OPEN) {
                held.forEach(receiver);
                held.clear();
            }
        }

        synchronized Future<Void> take(Buffer message) {
            traffic.add(message);
            switch (state) {
                case OPEN -> receiver.accept(message);
                case HOLDING -> held.add(message);
                case LOSING, REFUSING -> {}
            }
            return state == State.REFUSING ? Future.failedFuture(new ConnectException()) : Future.succeededFuture();
        }

        void awaitSeeing(String... names) {
            Eventually.passes(
                    () -> assertThat(bus.nodes().live()).extracting(Node::name).containsExactly(names));
        }

        /** Returns once the others know what it serves. */
        <Q, R> void serve(Endpoint<Q, R> endpoint, Function<Q, Future<R>> handler) {
            bus.serve(endpoint, handler).await();
            network.drained(patience).await();
        }

        @Override
        public List<String> members() {
            return List.copyOf(ends.keySet());
        }

        @Override
        public Future<Void> send(String nodeId, Buffer bytes) {
            return ends.get(nodeId).take(bytes);
        }

        @Override
        public synchronized Future<?> receive(Consumer<Buffer> handler) {
            Context context = vertx.getOrCreateContext();
            receiver = message -> context.runOnContext(_ -> handler.accept(message));
            return Future.succeededFuture();
        }
    }

    /** Returns once it and the others know each other. */
    End add(String name) {
        End end = add(name, SECRET);
        String[] names = ends.keySet().stream().sorted().toArray(String[]::new);
        ends.values().forEach(each -> each.awaitSeeing(names));
        return end;
    }

    End add(String name, String secret) {
        End end = new End(name);
        ends.put(name, end);
        end.network = end.bus
                .join(end, new ClusterSecret(new Settings(Map.of("JWT_SECRET", secret))), patience)
                .await();
        return end;
    }

    @Override
    public void close() {
        ends.values().forEach(end -> end.vertx.close().await());
    }
}
