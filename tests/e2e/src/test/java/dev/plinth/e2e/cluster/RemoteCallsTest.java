package dev.plinth.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Topic;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.e2e.cluster.TestCluster.Member;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What becomes of a call at each exact point of failure, which real processes could hit only by chance. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class RemoteCallsTest {
    private static final Endpoint<String, String> WRITE =
            Endpoint.of("test.write", String.class, String.class).waiting(Duration.ofHours(1));
    private static final Endpoint<String, String> READ =
            Endpoint.read("test.read", String.class, String.class).waiting(Duration.ofHours(1));
    private static final Topic<String> HINT = new Topic<>("test.hint", String.class);

    private final TestCluster cluster = new TestCluster(Duration.ofMinutes(1));
    private final Member a = cluster.add("a");
    private final Member b = cluster.add("b");
    private final List<String> begun = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        cluster.close();
    }

    @Test
    void aServiceWithNoLiveNodeIsUnavailable() {
        b.serve(READ, answering("b"));
        b.stop();
        a.awaitSeeing("a");

        assertRefused(a.bus().call(READ, "x"), ErrorCode.UNAVAILABLE, "The test service is not available");
    }

    @Test
    void aCancellationReachesOnlyTheCancellableCallsOfItsRequest() {
        List<Cancellation> told = new CopyOnWriteArrayList<>();
        b.serve(READ, request -> {
            Cancellation cancellation = Trace.currentCancellation();
            if (cancellation == null) {
                return Future.succeededFuture("must finish");
            }
            Promise<String> reply = Promise.promise();
            cancellation.onCancel(() -> reply.complete("stopped " + request));
            told.add(cancellation);
            return reply.future();
        });
        Trace leaving = new Trace("same id", null).cancelledBy(new Cancellation());
        Trace staying = new Trace("same id", null).cancelledBy(new Cancellation());
        Future<String> kept = Trace.with(staying, () -> a.bus().call(READ.asCancellable(), "kept"));
        List<Future<String>> dropped = Stream.of("one", "two")
                .map(name -> Trace.with(leaving, () -> a.bus().call(READ.asCancellable(), name)))
                .toList();
        assertThat(Trace.with(leaving, () -> a.bus().call(READ, "shared")).await())
                .isEqualTo("must finish");
        Eventually.holds("all have begun", () -> told.size() == 3);

        leaving.cancellation().cancel();

        assertThat(dropped.stream().map(reply -> reply.await())).containsExactly("stopped one", "stopped two");
        assertThat(kept.isComplete()).isFalse();
    }

    @Test
    void aCallEndsAtItsDeadline() {
        b.serve(WRITE, hanging("b"));

        assertRefused(a.bus().call(WRITE.waiting(Duration.ofMillis(100)), "x"), ErrorCode.TIMEOUT, "did not answer");
    }

    @Test
    void whenANodeDiesItsReadsMoveAndItsWritesDoNot() {
        b.serve(READ, hanging("b"));
        b.serve(WRITE, hanging("b"));
        Future<String> read = a.bus().call(READ, "read");
        Future<String> write = a.bus().call(WRITE, "write");
        Eventually.holds("both have begun", () -> begun.size() == 2);
        Member c = cluster.add("c");
        c.serve(READ, answering("c"));
        c.serve(WRITE, answering("c"));

        b.port().close();

        assertThat(read.await()).isEqualTo("c");
        assertRefused(write, ErrorCode.TIMEOUT, "may or may not have been made");
        assertThat(begun).containsExactlyInAnyOrder("b read", "b write", "c read");
    }

    @Test
    void aReadLeavesASilentNodeLongBeforeItIsLost() {
        Member c = lastResort();
        b.serve(READ, answering("b"));
        c.serve(READ, answering("c"));
        b.port().hold();

        assertThat(a.bus().call(READ, "x").await()).isEqualTo("c");
        a.awaitSeeing("a", "b", "c");
    }

    @Test
    void aReadThatOneNodeCannotDoIsAskedOfAnother() {
        Member c = lastResort();
        b.serve(READ, _ -> Future.failedFuture(ErrorCode.UNAVAILABLE.because("No database.")));
        b.serve(WRITE, _ -> Future.failedFuture(ErrorCode.UNAVAILABLE.because("No database.")));
        c.serve(READ, answering("c"));
        c.serve(WRITE, answering("c"));

        assertThat(a.bus().call(READ, "x").await()).isEqualTo("c");
        assertRefused(a.bus().call(WRITE, "x"), ErrorCode.UNAVAILABLE, "No database.");
    }

    @Test
    void aReplyThatABrokenConnectionSwallowedIsNotWaitedFor() {
        try (TestCluster impatient = new TestCluster(Duration.ofSeconds(5))) {
            Member caller = impatient.add("caller");
            Promise<String> reply = Promise.promise();
            impatient.add("callee").serve(WRITE, request -> {
                begun.add(request);
                return reply.future();
            });
            Future<String> write = caller.bus().call(WRITE, "x");
            Eventually.holds("it has begun", () -> !begun.isEmpty());

            caller.port().hold();
            reply.complete("swallowed");
            int before = caller.port().traffic().length();
            Eventually.holds("it has left", () -> caller.port().traffic().length() > before);
            caller.port().reset();

            assertRefused(write, ErrorCode.TIMEOUT, "lost before it answered");
            assertThat(begun).hasSize(1);
        }
    }

    @Test
    void aCallThatOutlastsTheClustersTimeoutIsWaitedFor() {
        try (TestCluster impatient = new TestCluster(Duration.ofSeconds(3))) {
            Member caller = impatient.add("caller");
            Member callee = impatient.add("callee");
            callee.serve(WRITE, _ -> callee.bus().vertx().timer(4_500).map("done"));

            assertThat(caller.bus().call(WRITE, "x").await()).isEqualTo("done");
        }
    }

    @Test
    void aRecordStaysTheSameObjectWithinAProcess() {
        b.serve(READ, answering("b"));
        a.serve(READ, Future::succeededFuture);
        String request = Scratch.name("request");

        assertThat(a.bus().call(READ, request).await()).isSameAs(request);
    }

    @Test
    void aHintIsHeardOnceOnEveryNodeAndBeforeTheReplyOfItsCall() {
        a.bus().listen(HINT, hint -> begun.add("a " + hint)).await();
        b.bus().listen(HINT, hint -> begun.add("b " + hint)).await();
        b.serve(WRITE, request -> {
            b.bus().publish(HINT, request);
            return Future.succeededFuture(request);
        });

        for (String hint : List.of("first", "second")) {
            a.bus().call(WRITE, hint).await();
            assertThat(begun).contains("a " + hint);
        }
        Eventually.passes(
                () -> assertThat(begun).containsExactlyInAnyOrder("a first", "b first", "a second", "b second"));
    }

    @Test
    void aConversationIsReachedOnItsNodeUntilItEnds() {
        Endpoint<String, String> conversation = WRITE.instance("1").on(b.id());
        Bus.Registration open = b.bus().serve(conversation, answering("b")).await();

        assertThat(a.bus().call(conversation, "x").await()).isEqualTo("b");
        open.cancel().await();
        assertRefused(a.bus().call(conversation, "x"), ErrorCode.UNAVAILABLE, "not available");
    }

    @Test
    void aDrainingNodeFinishesItsCallsAndGetsNoMore() {
        Promise<String> slow = Promise.promise();
        b.serve(WRITE, request -> {
            begun.add(request);
            return slow.future();
        });
        Future<String> underWay = a.bus().call(WRITE, "x");
        Eventually.holds("it has begun", () -> !begun.isEmpty());
        cluster.add("c").serve(WRITE, answering("c"));

        b.bus().nodes().enter(Node.Phase.DRAINING);
        Future<Void> drained = b.others().drained(Duration.ofHours(1));
        Eventually.holds("a knows", () -> a.bus().nodes().live().get(1).phase() == Node.Phase.DRAINING);

        assertThat(Stream.generate(() -> a.bus().call(WRITE, "x").await()).limit(20))
                .containsOnly("c");
        assertThat(drained.isComplete()).isFalse();
        slow.complete("b");
        assertThat(underWay.await()).isEqualTo("b");
        drained.await();
    }

    @Test
    void afterASplitHealsCallsAndHintsFlowAndNoStaleWriteIsBegun() {
        try (TestCluster impatient = new TestCluster(Duration.ofSeconds(3))) {
            Member caller = impatient.add("caller");
            Member paused = impatient.add("paused");
            paused.bus().listen(HINT, begun::add).await();
            paused.serve(WRITE, answering("paused"));

            caller.bus().call(WRITE, "before").await();
            paused.port().hold();
            Future<String> stale = caller.bus().call(WRITE, "stale");
            caller.awaitSeeing("caller");
            paused.awaitSeeing("paused");
            assertRefused(stale, ErrorCode.TIMEOUT, "lost before it answered");
            paused.port().release();
            caller.awaitSeeing("caller", "paused");
            paused.awaitSeeing("caller", "paused");
            caller.bus().publish(HINT, "hint");

            assertThat(caller.bus().call(WRITE, "fresh").await()).isEqualTo("paused");
            Eventually.passes(
                    () -> assertThat(begun).containsExactlyInAnyOrder("paused before", "hint", "paused fresh"));
        }
    }

    /** A node that is asked only after {@code b}. */
    private Member lastResort() {
        Member c = cluster.add("c");
        c.enter(Node.Phase.DRAINING);
        return c;
    }

    private Function<String, Future<String>> answering(String node) {
        return request -> {
            begun.add(node + " " + request);
            return Future.succeededFuture(node);
        };
    }

    private Function<String, Future<String>> hanging(String node) {
        return answering(node).andThen(_ -> Promise.<String>promise().future());
    }

    static void assertRefused(Future<?> call, ErrorCode code, String messagePart) {
        assertThatThrownBy(() -> call.await(2, TimeUnit.MINUTES))
                .matches(failure -> PlinthException.hasCode(failure, code), code.name())
                .hasMessageContaining(messagePart);
    }
}
