package dev.plinth.core.events;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.work.RecordsNode;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(VertxExtension.class)
class EventConsumerTest {
    private static final Duration NEVER = Duration.ofDays(1);
    private static final Duration BRIEFLY = Duration.ofMillis(20);

    private final List<Reader> readers = new CopyOnWriteArrayList<>();
    private final List<String> steps = new CopyOnWriteArrayList<>();
    private Bus bus;
    private InMemoryHistory history;
    private EventConsumer consumer;

    /** Takes two events at a time. After a gap it goes on from the head. */
    private final class Reader implements EventSubscription {
        final EventHistory events;
        final AtomicInteger tries = new AtomicInteger();
        volatile long position;
        volatile BooleanSupplier mayGoOn = () -> true;

        Reader(long tableId, long position) {
            this.events = new EventHistory(bus, tableId);
            this.position = position;
            readers.add(this);
        }

        @Override
        public long tableId() {
            return events.tableId();
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public boolean advance() {
            tries.incrementAndGet();
            if (!mayGoOn.getAsBoolean()) {
                return false;
            }
            position = position == BACKFILLING ? 0 : position + events.next(position, 2, List::size);
            steps.add(tableId() + " at " + position);
            return true;
        }

        @Override
        public void recoverFromGap() {
            position = events.head();
            steps.add(tableId() + " recovered at " + position);
        }
    }

    @BeforeEach
    void open(Vertx vertx) {
        RecordsNode node = RecordsNode.on(vertx);
        bus = node.bus();
        history = new InMemoryHistory(node);
    }

    @AfterEach
    void stop() {
        consumer.stop().await();
    }

    @Test
    void thoseThatAreBehindTakeOneStepEachInTurn() {
        history.writeWithoutHint(1, 5);
        history.writeWithoutHint(2, 3);
        history.writeWithoutHint(3, 7);
        new Reader(1, 0);
        new Reader(2, 0);
        new Reader(3, 7);

        start(NEVER, NEVER);

        expectSteps("1 at 2", "2 at 2", "1 at 4", "2 at 3", "1 at 5");
    }

    @Test
    void aHintWakesOnlyItsTablesSubscription() {
        Reader other = new Reader(1, 0);
        new Reader(2, 0);
        start(NEVER, NEVER);
        Eventually.holds("it has polled", () -> history.polls() == 1);

        history.writeUpTo(2, 1);

        expectSteps("2 at 1");
        assertThat(other.tries).hasValue(0);
    }

    @Test
    void aPollMakesUpForALostHint() {
        new Reader(1, 0);
        start(BRIEFLY, NEVER);
        Eventually.holds("it has polled", () -> history.polls() > 0);

        history.writeWithoutHint(1, 1);

        expectSteps("1 at 1");
    }

    @Test
    void aBackfillNeedsNoEventsAndARefreshFindsIt() throws InterruptedException {
        start(NEVER, NEVER);
        Thread.sleep(100);
        assertThat(history.polls()).as("polls with no subscriptions").isZero();

        new Reader(1, EventSubscription.BACKFILLING);
        consumer.refresh();

        expectSteps("1 at 0");
    }

    @Test
    void oneThatFailsHoldsUpNoOtherAndIsTriedAgain() {
        Reader broken = new Reader(1, 0);
        broken.mayGoOn = () -> {
            throw ErrorCode.UNAVAILABLE.because("Broken.");
        };
        new Reader(2, 0);
        start(NEVER, BRIEFLY);

        history.writeUpTo(1, 1);
        history.writeUpTo(2, 1);
        expectSteps("2 at 1");
        Eventually.passes(() -> assertThat(consumer.problem()).contains("Broken."));

        broken.mayGoOn = () -> true;
        expectSteps("2 at 1", "1 at 1");
        Eventually.passes(() -> assertThat(consumer.problem()).isEmpty());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPauseIsEndedByRetryNowAndNotByNewEvents(boolean throwing) throws InterruptedException {
        Reader reader = new Reader(1, 0);
        CountDownLatch refused = new CountDownLatch(1);
        reader.mayGoOn = () -> {
            refused.countDown();
            if (throwing) {
                throw ErrorCode.UNAVAILABLE.because("Broken.");
            }
            return false;
        };
        history.writeWithoutHint(1, 1);
        start(NEVER, NEVER);
        refused.await();

        reader.mayGoOn = () -> true;
        history.writeUpTo(1, 2);
        Thread.sleep(150);
        assertThat(reader.tries).hasValue(1);

        Eventually.passes(() -> {
            consumer.retryNow();
            assertThat(steps).containsExactly("1 at 2");
        });
    }

    @Test
    void oneWhoseEventsAreGoneOrThatIsPastTheHeadRecovers() {
        history.writeWithoutHint(1, 9);
        history.deleteUpTo(1, 5);
        history.writeWithoutHint(2, 3);
        new Reader(1, 2);
        new Reader(2, 8);

        start(NEVER, NEVER);

        expectSteps("1 recovered at 9", "2 recovered at 3");
    }

    @Test
    void aGapThatTheSubscriptionsOwnWorkThrowsIsAFailure() {
        history.writeWithoutHint(1, 1);
        new Reader(1, 0).mayGoOn = () -> {
            throw ErrorCode.GAP.because("In another table.");
        };

        start(NEVER, NEVER);

        Eventually.passes(() -> assertThat(consumer.problem()).contains("In another table."));
        assertThat(steps).isEmpty();
    }

    private void start(Duration pollInterval, Duration pause) {
        consumer = new EventConsumer(bus, "test", pollInterval, Backoff.fixed(pause));
        bus.listen(ChangesContract.ADVANCED, consumer::onAdvanced).await();
        consumer.start(() -> List.copyOf(readers));
    }

    private void expectSteps(String... expected) {
        Eventually.passes(() -> assertThat(steps).containsExactly(expected));
    }
}
