package dev.plinth.core.events;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.work.RecordsNode;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.TestTable;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class ChangeFollowerTest {
    private static final long TABLE = 1;

    private final List<ChangeFollower> followers = new ArrayList<>();
    private final AtomicInteger failuresLeft = new AtomicInteger();
    private volatile Set<Long> wanted = Set.of(TABLE);
    private RecordsNode node;
    private InMemoryHistory history;
    private CatalogFollower catalogs;

    /** Writes one record for each event. */
    private final ChangeHandler handler = new ChangeHandler() {
        @Override
        public Set<Long> tables(Catalog catalog) {
            return wanted;
        }

        @Override
        public Optional<Long> start(Catalog catalog, long tableId) {
            return Optional.empty();
        }

        @Override
        public List<Write> handle(Catalog catalog, Table table, List<Change> changes) {
            if (failuresLeft.getAndDecrement() > 0) {
                throw ErrorCode.UNAVAILABLE.because("Not yet.");
            }
            return changes.stream()
                    .<Write>map(change -> new Write.Create(
                            "seen", Json.object().put("position", change.event().position()), Selection.NOTHING))
                    .toList();
        }
    };

    @BeforeEach
    void open(Vertx vertx) {
        node = RecordsNode.on(vertx);
        history = new InMemoryHistory(node);
        Catalog catalog = new TestTable("notes").catalog();
        node.serve(CatalogContract.FETCH, _ -> new CatalogContract.Update(catalog));
        catalogs = new CatalogFollower(node.bus());
        catalogs.start().await();
    }

    @AfterEach
    void stop() {
        followers.forEach(follower -> follower.stop().await());
    }

    @Test
    void amongSeveralNodesEachEventIsWrittenOnceAndInOrderDespiteFailures() {
        storeCheckpointAt(0);
        failuresLeft.set(2);
        IntStream.range(0, 3).forEach(_ -> startFollower());

        for (long head = 50; head <= 450; head += 50) {
            history.writeUpTo(TABLE, head);
        }

        expectSeen(1, 450);
        assertThat(checkpoint().path("position").asLong()).isEqualTo(450);
    }

    @Test
    void aNewConsumerBeginsAtTheHead() {
        history.writeWithoutHint(TABLE, 7);
        startFollower();
        Eventually.holds("it has polled", () -> history.polls() > 0);

        history.writeUpTo(TABLE, 9);

        expectSeen(8, 9);
    }

    @Test
    void eventsThatAreGoneAreSkipped() {
        storeCheckpointAt(2);
        history.writeWithoutHint(TABLE, 20);
        history.deleteUpTo(TABLE, 16);

        startFollower();

        expectSeen(17, 20);
    }

    @Test
    void aDeadNodesLeaseIsWaitedOut() throws InterruptedException {
        storeCheckpointAt(0);
        node.records()
                .insert(
                        "_follower_leases",
                        Json.object()
                                .put("id", "test:1")
                                .put("holder", "dead")
                                .put(
                                        "heldUntil",
                                        node.clock().instant().plusSeconds(6).toString()));
        history.writeWithoutHint(TABLE, 2);
        startFollower();
        Thread.sleep(200);
        assertThat(node.records().rows("seen")).isEmpty();

        node.clock().advance(Duration.ofSeconds(6));

        expectSeen(1, 2);
    }

    @Test
    void anUnwantedCheckpointExpiresUnlessItIsWantedAgain() {
        storeCheckpointAt(0);
        wanted = Set.of();
        ChangeFollower follower = startFollower();
        String expiry = node.clock().instant().plus(Duration.ofMinutes(2)).toString();
        Eventually.passes(
                () -> assertThat(checkpoint().path("expiresAt").asText()).isEqualTo(expiry));

        wanted = Set.of(TABLE);
        follower.refresh();

        Eventually.passes(
                () -> assertThat(checkpoint().path("expiresAt").isNull()).isTrue());
    }

    private ChangeFollower startFollower() {
        followers.add(new ChangeFollower(node.bus(), "test", catalogs, handler));
        followers.getLast().start().await();
        return followers.getLast();
    }

    private void storeCheckpointAt(long position) {
        node.records()
                .write(WriteRequest.of(Scope.SYSTEM, new Checkpoint(node.bus(), "test:1", TABLE).savingAt(position)));
    }

    private ObjectNode checkpoint() {
        return node.records().row(Checkpoints.TABLE, "test:1");
    }

    private void expectSeen(long first, long last) {
        Eventually.passes(() -> assertThat(node.records().rows("seen"))
                .map(row -> row.path("position").asLong())
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(first, last).boxed().toList()));
    }
}
