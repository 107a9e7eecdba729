package dev.plinth.core.work;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.testkit.InMemoryRecords;
import dev.plinth.testkit.ManualClock;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.function.Function;

/** A bus with a manual clock, on which system tables in memory stand in for the query engine. */
public record RecordsNode(Bus bus, ManualClock clock, InMemoryRecords records) {
    public static RecordsNode on(Vertx vertx) {
        ManualClock clock = new ManualClock();
        Bus bus = new Bus(
                vertx, new Node("test", "test", "127.0.0.1", List.of(), "1", clock.instant(), Node.Phase.READY), clock);
        RecordsNode node = new RecordsNode(bus, clock, new InMemoryRecords(clock));
        node.serve(RecordsContract.LIST, node.records::list);
        node.serve(RecordsContract.WRITE, node.records::write);
        return node;
    }

    public <Q, R> void serve(Endpoint<Q, R> endpoint, Function<Q, R> answer) {
        bus.serve(endpoint, request -> Future.succeededFuture(answer.apply(request)))
                .await();
    }
}
