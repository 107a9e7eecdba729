package dev.plinth.store.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.TableUse;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Who gets a connection, with reads that end only when the test says so. */
class PoolSharesTest {
    private static final Vertx VERTX =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));
    private static final int POOL_SIZE = 8;
    private static final TableName TABLE = new TableName(Database.DEFAULT, "a");

    private final Cancellation gone = new Cancellation();
    private final List<String> begun = new CopyOnWriteArrayList<>();
    private final Queue<Promise<Void>> running = new ConcurrentLinkedQueue<>();
    private Condition where = Condition.TRUE;
    private Admission admission = admission(Duration.ofHours(1));

    @AfterEach
    void dropWhatWaits() {
        gone.cancel();
    }

    @Test
    void oneClientGetsTheWholePoolAndOthersStillGetAConnection() {
        flood("greedy", 100, "a");
        assertThat(begun).hasSize(POOL_SIZE);

        read("first", "a");
        read("second", "a");
        read("third", "a");
        assertThat(begun).endsWith("first a", "second a", "third a");
    }

    @Test
    void aClientThatFloodsManyTablesLeavesRoomForAnother() {
        IntStream.range(0, 50).forEach(table -> flood("greedy", 10, "t" + table));

        read("modest", "t0");
        assertThat(begun).endsWith("modest t0").hasSizeLessThan(POOL_SIZE + Admission.RESERVE);
    }

    @Test
    void aTableThatManyWaitForInManyWaysLeavesRoomForAnother() {
        flood("first", 20, "locked", "users");
        IntStream.range(0, 50).forEach(client -> flood("client" + client, 5, "locked", "t" + client));
        flood("first", 20, "locked");

        read("first", "t1");
        assertThat(begun).endsWith("first t1");
    }

    @Test
    void aFreedConnectionGoesToTheClientThatHoldsLeast() {
        flood("early", 100, "a");
        flood("late", 100, "a");
        int before = begun.size();

        IntStream.range(0, 4).forEach(_ -> running.remove().complete());
        Eventually.passes(() -> assertThat(begun).hasSize(before + 2).endsWith("late a", "late a"));
    }

    @Test
    void aFullQueueRefusesItsLongestLine() {
        List<Future<Void>> greedy = flood("greedy", POOL_SIZE + Admission.MOST_WAITING + 1, "a");
        assertThatThrownBy(greedy.getLast()::await).hasMessageContaining("busy");

        List<Future<Void>> modest = flood("modest", 10, "a");
        assertThatThrownBy(greedy.get(greedy.size() - 9)::await).hasMessageContaining("busy");
        assertThat(modest).noneMatch(Future::isComplete);
    }

    @Test
    void theFiltersThatWaitAreBoundedInBytesForEachClient() {
        long terms = Runtime.getRuntime().maxMemory() / 200 / 512;
        where = new Condition.Or(Collections.nCopies((int) terms, Condition.FALSE));

        assertThatThrownBy(flood("greedy", 50, "a").getLast()::await).hasMessageContaining("large filters");
        assertThat(flood("modest", 4, "a")).noneMatch(Future::isComplete);
    }

    @Test
    void aReadWhoseClientHasGoneIsNeverBegun() {
        List<Future<Void>> reads = flood("impatient", 20, "a");
        gone.cancel();

        assertThatThrownBy(reads.getLast()::await).hasMessageContaining("has gone");
        running.forEach(Promise::complete);
        assertThat(admission.holding(TableUse.ANY_WRITE, () -> begun.size())).isEqualTo(POOL_SIZE);
    }

    @Test
    void noWaitIsLongerThanThePoolsWait() {
        admission = admission(Duration.ofMillis(20));

        assertThatThrownBy(flood("greedy", POOL_SIZE + 1, "a").getLast()::await).hasMessageContaining("busy");
    }

    @Test
    void aStandingQueueRefusesOnlyTheClientThatFillsIt() {
        admission = admission(Duration.ofSeconds(3));
        flood("greedy", 200, "a");
        flood("modest", 3, "a");

        Eventually.passes(() -> assertThatThrownBy(() -> as("greedy").run(() -> admission.admit(TABLE)))
                .hasMessageContaining("behind"));
        assertThatCode(() -> as("modest").run(() -> admission.admit(TABLE))).doesNotThrowAnyException();
    }

    private List<Future<Void>> flood(String client, int reads, String... tables) {
        return Stream.generate(() -> read(client, tables)).limit(reads).toList();
    }

    private Future<Void> read(String client, String... tables) {
        TableUse use = new TableUse(
                Stream.of(tables)
                        .map(name -> new TableName(Database.DEFAULT, name))
                        .collect(Collectors.toSet()),
                false);
        return Trace.with(
                as(client),
                () -> admission.read(TABLE, use, where, gone, () -> {
                    Promise<Void> answer = Promise.promise();
                    running.add(answer);
                    begun.add(client + " " + tables[0]);
                    return answer.future();
                }));
    }

    private static Trace as(String client) {
        return new Trace("test", null).forClient(client);
    }

    private static Admission admission(Duration wait) {
        return new Admission(VERTX, new StoreSettings("", POOL_SIZE, wait, Duration.ofSeconds(30)), "sql");
    }
}
