package dev.plinth.core.work;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class WorkQueueTest {
    private static final Duration TERM = Duration.ofSeconds(10);
    private static final Filter A = Filter.where("id", Operator.EQUAL, "a");
    private static final Filter B = Filter.where("id", Operator.EQUAL, "b");

    private RecordsNode node;
    private WorkQueue queue;

    @BeforeEach
    void twoRows(Vertx vertx) {
        node = RecordsNode.on(vertx);
        queue = WorkQueue.of(node.bus(), "work");
        node.records().insert("work", Json.object().put("id", "a"));
        node.records().insert("work", Json.object().put("id", "b"));
    }

    @Test
    void ofManyWhoClaimAtOnceOneWins() {
        List<Lease> winners = IntStream.range(0, 16)
                .boxed()
                .gather(Gatherers.mapConcurrent(16, _ -> queue.claim(A, TERM)))
                .flatMap(Optional::stream)
                .toList();

        assertThat(winners).hasSize(1);
        assertThat(row("a").path("holder").asText())
                .isEqualTo(winners.getFirst().token());
    }

    @Test
    void aRowCanBeClaimedAgainWhenItsLeaseExpiresAndNoSooner() {
        assertThat(queue.claim(A, TERM)).isPresent();

        node.clock().advance(TERM.minusMillis(1));
        assertThat(queue.claim(A, TERM)).isEmpty();
        node.clock().advance(Duration.ofMillis(1));
        assertThat(queue.claim(A, TERM)).isPresent();
    }

    @Test
    void aHolderThatWasTakenOverWritesNothing() {
        Lease paused = queue.claim(A, TERM).orElseThrow();
        node.clock().advance(TERM);
        Lease next = queue.claim(A, TERM).orElseThrow();
        ObjectNode takenOver = row("a");

        assertThat(paused.renew(Duration.ofDays(1))).isFalse();
        assertThat(paused.commit(Json.object().put("by", "paused"), effect("paused")))
                .isFalse();
        assertThat(paused.release(Json.object(), effect("paused"))).isFalse();

        assertThat(row("a")).isEqualTo(takenOver);
        assertThat(next.release(Json.object(), effect("next"))).isTrue();
        assertThat(node.records().rows("effects"))
                .map(row -> row.path("by").asText())
                .containsExactly("next");
    }

    @Test
    void anExpiredLeaseThatNobodyTookOverStillWrites() {
        Lease slow = queue.claim(A, TERM).orElseThrow();
        node.clock().advance(TERM.multipliedBy(5));

        assertThat(slow.release(Json.object(), effect("slow"))).isTrue();
    }

    @Test
    void aReleasedRowIsAvailableAtOnceUnlessItIsPutOff() {
        Lease first = queue.claim(A, TERM).orElseThrow();
        first.release(Json.object(), List.of());
        assertThat(first.commit(Json.object(), effect("late"))).isFalse();

        queue.claim(A, TERM).orElseThrow().release(queue.expiringIn(Duration.ofMinutes(1)), List.of());
        node.clock().advance(Duration.ofSeconds(59));
        assertThat(queue.claim(A, TERM)).isEmpty();
        node.clock().advance(Duration.ofSeconds(1));
        assertThat(queue.claim(A, TERM)).isPresent();
    }

    @Test
    void aTokenAloneRenewsItsLease() {
        String token = queue.claim(A, TERM).orElseThrow().token();
        node.clock().advance(TERM.minusSeconds(1));

        assertThat(queue.lease(token).renew(TERM)).isTrue();
        assertThat(queue.lease("guess").renew(TERM)).isFalse();
        node.clock().advance(TERM.minusSeconds(1));
        assertThat(queue.claim(A, TERM)).isEmpty();
    }

    @Test
    void aLeaseIsRenewedWhileItsWorkRuns() {
        Duration term = Duration.ofMillis(60);
        Lease lease = queue.claim(A, term).orElseThrow();

        Optional<Lease> rival = lease.renewedDuring(term, () -> {
            node.clock().advance(Duration.ofHours(1));
            String renewed = node.clock().instant().plus(term).toString();
            Eventually.passes(
                    () -> assertThat(row("a").path("heldUntil").asText()).isEqualTo(renewed));
            return queue.claim(A, term);
        });

        assertThat(rival).isEmpty();
    }

    @Test
    void aBatchHoldsOnlyTheRowsThatWereAvailable() {
        Lease other = queue.claim(A, TERM).orElseThrow();
        Lease batch = queue.claim(Filter.EVERYTHING, TERM).orElseThrow();

        assertThat(batch.narrowedTo(A).release(Json.object(), List.of())).isFalse();
        assertThat(batch.narrowedTo(B).release(Json.object(), List.of())).isTrue();
        assertThat(row("a").path("holder").asText()).isEqualTo(other.token());
    }

    @Test
    void aClaimNeedsItsExpectationOnlyWhenItIsMade() {
        Filter untried = Filter.where("attempts", Operator.EQUAL, null);
        Lease lease =
                queue.claim(A, untried, TERM, Json.object().put("attempts", 1)).orElseThrow();

        assertThat(lease.release(Json.object(), List.of())).isTrue();
        assertThat(queue.claim(A, untried, TERM, Json.object())).isEmpty();
    }

    private ObjectNode row(String id) {
        return node.records().row("work", id);
    }

    private static List<Write> effect(String by) {
        return List.of(new Write.Create("effects", Json.object().put("by", by), Selection.NOTHING));
    }
}
