package dev.plinth.testkit;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.util.List;

/** A bus of one ready node, on which a test starts the service under test and answers its calls to the others. */
public final class TestBus {
    private TestBus() {}

    public static Bus on(Vertx vertx, Clock clock, String... services) {
        Node self = new Node("test", "test", "127.0.0.1", List.of(services), "1", clock.instant(), Node.Phase.READY);
        return new Bus(vertx, self, clock);
    }
}
