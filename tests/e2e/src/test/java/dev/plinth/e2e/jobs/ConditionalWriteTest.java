package dev.plinth.e2e.jobs;

import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.work.Lease;
import dev.plinth.core.work.WorkQueue;
import dev.plinth.query.QueryEngine;
import dev.plinth.schema.SchemaService;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.open.Stores;
import dev.plinth.testkit.ManualClock;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.TestBus;
import dev.plinth.testkit.database.TestRedis;
import dev.plinth.testkit.database.TestStore;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The write that all durable work rests on, as the query engine makes it in a real database. */
@Tag(TestStore.EVERY_STORE)
class ConditionalWriteTest {
    private static final String QUEUE = "_delivery_queues";
    private static final Duration TERM = Duration.ofSeconds(10);
    private static final ManualClock CLOCK = new ManualClock();
    private static final Bus BUS = TestBus.on(Vertx.vertx(), CLOCK, "schema", "query");
    private static Store store;

    private final String id = Scratch.name("row");
    private final Filter row = Filter.where("id", Operator.EQUAL, id);
    private final SystemRecords<JsonNode> rows = new SystemRecords<>(BUS, QUEUE, JsonNode.class, Selection.DEFAULT);
    private final WorkQueue queue = WorkQueue.of(BUS, QUEUE);

    @BeforeAll
    static void start() {
        Settings settings = new Settings(Map.of(
                "DATABASE_URL", TestStore.current().newDatabase(),
                "REDIS_URL", TestRedis.url(),
                "JWT_SECRET", "a secret for this test only, of 32 bytes or more",
                "DATA_DIR", Scratch.folder().toString()));
        store = Stores.open(BUS.vertx(), CLOCK, StoreSettings.from(settings));
        SchemaService.deploy(BUS, settings, store).await();
        QueryEngine.deploy(BUS, settings, store.records(), 2).await();
    }

    @AfterAll
    static void stop() {
        Future.join(BUS.vertx().deploymentIDs().stream()
                        .map(BUS.vertx()::undeploy)
                        .toList())
                .otherwiseEmpty()
                .await();
        store.close().await();
        BUS.vertx().close().await();
    }

    @BeforeEach
    void oneRow() {
        rows.write(new Write.Create(QUEUE, Json.object().put("id", id), Selection.NOTHING));
    }

    @Test
    void itsDependentWritesAreMadeOnlyWhenItMatches() {
        assertThat(rows.writeIf(heldBy("nobody"), holder("first"), effect("first")))
                .isFalse();
        assertThat(rows.writeIf(heldBy(null), holder("second"), effect("second")))
                .isTrue();

        assertThat(storedHolder()).isEqualTo("second");
        assertThat(effects()).containsExactly("second");
    }

    @Test
    void aDependentWriteThatIsRefusedUndoesItAll() {
        assertRefused(
                ErrorCode.UNIQUE_VIOLATION, () -> rows.writeIf(row, holder("first"), effect("twice"), effect("twice")));

        assertThat(storedHolder()).isNull();
        assertThat(effects()).isEmpty();
    }

    @Test
    void oneThatDoesNotMatchLeavesTheOtherWritesOfItsRequestAlone() {
        Write unmet = new Write.Conditional(QUEUE, heldBy("nobody"), holder("inner"), List.of(effect("inner")));

        List<WriteReply.Outcome> outcomes =
                rows.write(unmet, new Write.Conditional(QUEUE, row, holder("outer"), List.of(unmet, effect("outer"))));

        assertThat(outcomes).map(WriteReply.Outcome::affected).containsExactly(0L, 1L);
        assertThat(storedHolder()).isEqualTo("outer");
        assertThat(effects()).containsExactly("outer");
    }

    @Test
    void ofManyAtOnceThatExpectTheSameValueOneIsMade() {
        List<String> winners = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
            Filter expected = heldBy(storedHolder());
            List<String> rivals =
                    Stream.generate(() -> Scratch.name("rival")).limit(8).toList();

            List<String> won = rivals.stream()
                    .gather(Gatherers.mapConcurrent(
                            8,
                            rival -> Optional.of(rival)
                                    .filter(_ -> rows.writeIf(expected, holder(rival), effect(rival)))))
                    .flatMap(Optional::stream)
                    .toList();

            assertThat(won).containsExactly(storedHolder());
            winners.addAll(won);
        }
        assertThat(effects()).containsExactlyInAnyOrderElementsOf(winners);
    }

    @Test
    void anExpiredLeaseGoesToOneClaimerAndFencesItsOldHolder() {
        Lease paused = queue.claim(row, TERM).orElseThrow();
        CLOCK.advance(TERM.minusMillis(1));
        assertThat(queue.claim(row, TERM)).isEmpty();
        CLOCK.advance(Duration.ofMillis(1));

        List<Lease> next = IntStream.range(0, 8)
                .boxed()
                .gather(Gatherers.mapConcurrent(8, _ -> queue.claim(row, TERM)))
                .flatMap(Optional::stream)
                .toList();

        assertThat(next).hasSize(1);
        assertThat(paused.release(Json.object(), List.of(effect("paused")))).isFalse();
        assertThat(next.getFirst().release(Json.object(), List.of(effect("next"))))
                .isTrue();
        assertThat(effects()).containsExactly("next");
    }

    private Filter heldBy(String holder) {
        return Filter.and(row, Filter.where("holder", Operator.EQUAL, holder));
    }

    private static ObjectNode holder(String name) {
        return Json.object().put("holder", name);
    }

    private String storedHolder() {
        return rows.first(row).orElseThrow().path("holder").textValue();
    }

    /** A record in another table. */
    private Write effect(String name) {
        return new Write.Create(
                Checkpoints.TABLE,
                Json.object()
                        .put("id", id + ":" + name)
                        .put(Checkpoints.TABLE_ID, 0)
                        .put(Checkpoints.POSITION, 0),
                Selection.NOTHING);
    }

    private List<String> effects() {
        return new SystemRecords<>(BUS, Checkpoints.TABLE, JsonNode.class, Selection.DEFAULT)
                .list(Filter.where("id", Operator.STARTS_WITH, id + ":")).stream()
                        .map(effect -> effect.path("id").asText().substring(id.length() + 1))
                        .toList();
    }
}
