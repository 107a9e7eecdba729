package dev.plinth.core.work;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Each queue here stands for one node's. A run stays under way until the test ends it. */
@ExtendWith(VertxExtension.class)
class JobQueueTest {
    private static final Duration TERM = Duration.ofHours(1);

    private final List<JobQueue> queues = new ArrayList<>();
    private final BlockingQueue<Begun> begun = new LinkedBlockingQueue<>();
    private final Promise<Void> testEnded = Promise.promise();
    private RecordsNode node;
    private JobQueue queue;

    private record Begun(JobRun run, Promise<Void> returned) {
        void end(@Nullable Instant next) {
            assertThat(run.end(next, Json.object(), List.of())).isTrue();
            returned.complete();
        }
    }

    @BeforeEach
    void open(Vertx vertx) {
        node = RecordsNode.on(vertx);
        queue = newQueue(2);
    }

    @AfterEach
    void stop() {
        List<Future<?>> stops = queues.stream().<Future<?>>map(JobQueue::stop).toList();
        testEnded.complete();
        Future.join(stops).await();
    }

    @Test
    void jobsBeginEarliestFirstAndOnlyWhenDue() throws InterruptedException {
        add("later", 60);
        add("second", -1);
        add("first", -2);
        start(newQueue(1));

        for (String id : List.of("first", "second")) {
            Begun next = next();
            assertThat(next.run().id()).isEqualTo(id);
            assertNothingBegins();
            next.end(null);
        }
        assertNothingBegins();
        passTime(Duration.ofSeconds(60));
        assertThat(next().run().id()).isEqualTo("later");
    }

    @Test
    void amongSeveralNodesEachJobRunsOnce() {
        List<String> ids =
                IntStream.range(0, 40).mapToObj(number -> "job" + number).toList();
        ids.forEach(id -> add(id, 0));
        List<String> ran = new CopyOnWriteArrayList<>();

        for (int nodes = 0; nodes < 3; nodes++) {
            queues.add(newQueue(4));
            queues.getLast()
                    .start(run -> {
                        ran.add(run.id());
                        run.discard();
                    })
                    .await();
        }

        Eventually.passes(() -> assertThat(node.records().rows("jobs")).isEmpty());
        assertThat(ran).containsExactlyInAnyOrderElementsOf(ids);
    }

    @Test
    void aWakeDuringARunIsNotLost() throws InterruptedException {
        add("job", 0);
        start(queue);
        Begun first = next();

        update(queue.wakeRequested());
        assertNothingBegins();
        first.end(node.clock().instant().plus(Duration.ofDays(1)));

        Begun second = next();
        update(queue.wakeRequested());
        second.run().discard();
        second.returned().complete();

        next().end(null);
        assertNothingBegins();
    }

    @Test
    void aPausedNodesJobIsTakenOverAndItsRunWritesNothing() throws InterruptedException {
        add("job", 0);
        start(queue);
        Begun paused = next();
        start(newQueue(2));
        assertNothingBegins();

        passTime(TERM);
        Begun takenOver = next();

        assertThat(paused.run().end(null, Json.object().put("by", "paused"), List.of()))
                .isFalse();
        assertThat(takenOver.run().commit(Json.object().put("by", "other"), List.of()))
                .isTrue();
        assertThat(node.records().row("jobs", "job").path("by").asText()).isEqualTo("other");
    }

    @Test
    void aCancelledJobsRunWritesNothing() throws InterruptedException {
        add("job", 0);
        start(queue);
        JobRun run = next().run();

        update(queue.cancelled());

        assertThat(run.end(node.clock().instant(), Json.object(), List.of())).isFalse();
        assertThat(node.records().row("jobs", "job").path("dueAt").isNull()).isTrue();
    }

    @Test
    void aRunThatThrowsIsDueASecondLater() throws InterruptedException {
        add("job", 0);
        start(queue);

        next().returned().fail(ErrorCode.UNAVAILABLE.because("Down."));

        String due = node.clock().instant().plusSeconds(1).toString();
        Eventually.passes(
                () -> assertThat(node.records().row("jobs", "job").path("dueAt").asText())
                        .isEqualTo(due));
        passTime(Duration.ofSeconds(1));
        assertThat(next().run().id()).isEqualTo("job");
    }

    @Test
    void anOutageIsWaitedOut() throws InterruptedException {
        add("job", 0);
        node.records().setDown(true);
        start(queue);
        assertNothingBegins();

        node.records().setDown(false);

        assertThat(next().run().id()).isEqualTo("job");
    }

    private JobQueue newQueue(int mostAtOnce) {
        return new JobQueue(node.bus(), "test" + queues.size(), "jobs", TERM, mostAtOnce);
    }

    private void start(JobQueue started) {
        queues.add(started);
        started.start(run -> {
                    Promise<Void> returned = Promise.promise();
                    testEnded.future().onComplete(_ -> returned.tryComplete());
                    begun.add(new Begun(run, returned));
                    returned.future().await();
                })
                .await();
    }

    private void add(String id, int dueInSeconds) {
        node.records()
                .insert(
                        "jobs",
                        Json.object()
                                .put("id", id)
                                .put(
                                        "dueAt",
                                        node.clock()
                                                .instant()
                                                .plusSeconds(dueInSeconds)
                                                .toString()));
    }

    private void update(ObjectNode values) {
        node.records()
                .write(WriteRequest.of(Scope.SYSTEM, new Write.UpdateWhere("jobs", Filter.EVERYTHING, values, null)));
        queue.wake();
    }

    private void passTime(Duration time) {
        node.clock().advance(time);
        queue.wake();
    }

    /** It waits less long than the queue's poll, so a lost wake fails the test. */
    private Begun next() throws InterruptedException {
        return requireNonNull(begun.poll(12, TimeUnit.SECONDS), "No run began.");
    }

    private void assertNothingBegins() throws InterruptedException {
        assertThat(begun.poll(150, TimeUnit.MILLISECONDS)).isNull();
    }
}
