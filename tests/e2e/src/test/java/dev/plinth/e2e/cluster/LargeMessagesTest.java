package dev.plinth.e2e.cluster;

import static dev.plinth.e2e.cluster.RemoteCallsTest.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.e2e.cluster.TestCluster.Member;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Messages that cross between nodes in chunks. Both nodes are in this JVM, and so share one budget. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class LargeMessagesTest {
    private static final int KB = 1024;
    private static final String LARGE = "x".repeat(12 * KB * KB);

    private static TestCluster cluster;
    private static Member caller;
    private static Member callee;

    private final Endpoint<String, String> write = Endpoint.of(
                    "test." + Scratch.name("write"), String.class, String.class)
            .waiting(Duration.ofHours(1));
    private final Trace client = new Trace("id", null).forClient(Scratch.name("client"));
    private final List<String> begun = new CopyOnWriteArrayList<>();

    @BeforeAll
    static void start() {
        cluster = new TestCluster(Duration.ofSeconds(8));
        caller = cluster.add("caller");
        callee = cluster.add("callee");
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    /** A text's JSON is two bytes longer than it is. */
    @Test
    void everySizeAroundAChunksEndCrossesWholeInBothDirections() {
        Endpoint<String, String> conversation = write.instance("1").on(callee.id());
        for (Endpoint<String, String> endpoint : List.of(write, conversation)) {
            callee.serve(endpoint, text -> Future.succeededFuture(Trace.currentClient() + text));
            Random random = new Random(1105);
            IntStream.of(16 * KB, 64 * KB, 576 * KB, 1088 * KB)
                    .flatMap(end -> IntStream.of(end, end - client.client().length()))
                    .flatMap(end -> IntStream.rangeClosed(end - 3, end - 1))
                    .mapToObj(length -> random.ints(length, 'a', 'z' + 1)
                            .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                            .toString())
                    .forEach(text -> assertThat(call(endpoint, text).await().equals(client.client() + text))
                            .as("%d characters to %s", text.length(), endpoint.address())
                            .isTrue());
        }
    }

    /** The later ones each begin with a short chunk. */
    @Test
    void callsToANodeWithMegabytesUnansweredCrossWhole() {
        List<Promise<String>> replies = new CopyOnWriteArrayList<>();
        callee.serve(write, text -> {
            Promise<String> reply = Promise.promise();
            begun.add(text);
            replies.add(reply);
            return reply.future();
        });
        List<String> texts = IntStream.concat(
                        IntStream.range(63 * KB, 63 * KB + 40), IntStream.rangeClosed(2 * KB - 4, 2 * KB))
                .mapToObj("x"::repeat)
                .toList();

        List<Future<String>> outcomes =
                texts.stream().map(text -> call(write, text)).toList();
        Eventually.holds("all have begun", () -> replies.size() == texts.size());
        replies.forEach(reply -> reply.complete("done"));

        assertThat(Future.all(outcomes).await().<String>list()).containsOnly("done");
        assertThat(begun.containsAll(texts)).isTrue();
    }

    @Test
    void aRequestIsCountedUntilItIsAnswered() {
        Promise<String> reply = Promise.promise();
        callee.serve(write, _ -> {
            begun.add("write");
            return reply.future();
        });
        long before = HeapBudget.used();
        Future<String> outcome = call(write, LARGE);
        Eventually.holds("it has begun", () -> !begun.isEmpty());
        assertThat(HeapBudget.used() - before).as("by both nodes").isGreaterThan(LARGE.length() * 3L / 2);

        reply.complete(LARGE);
        assertThat(outcome.await()).hasSameSizeAs(LARGE);
        Eventually.passes(() -> assertThat(HeapBudget.used()).isLessThanOrEqualTo(before));
    }

    @Test
    void withNoRoomARequestIsRefusedUnbegunAndOnlyAReadsAnswerIsSafeToAskForAgain() {
        Endpoint<String, String> read = Endpoint.read("test." + Scratch.name("read"), String.class, String.class);
        for (Endpoint<String, String> endpoint : List.of(write, read)) {
            callee.serve(endpoint, request -> {
                begun.add(request);
                return Future.succeededFuture(LARGE);
            });
        }
        try (FairShare.Claim all = HeapBudget.claim(client.client())) {
            all.grow(2 * HeapBudget.CAPACITY);
            assertRefused(call(write, LARGE), ErrorCode.OVERLOADED, "-Xmx");
            assertRefused(call(write, "x".repeat(20 * KB)), ErrorCode.OVERLOADED, "-Xmx");
            assertRefused(call(read, "read"), ErrorCode.OVERLOADED, "-Xmx");
            assertRefused(call(write, "write"), ErrorCode.TIMEOUT, "may or may not have been made");
            assertThat(caller.bus().call(write, "the server's own").await()).hasSameSizeAs(LARGE);
        }
        assertThat(begun).containsExactly("read", "write", "the server's own");
    }

    @Test
    void aWriteWhoseReplyIsCutOffIsNotMadeAgain() {
        try (TestCluster impatient = new TestCluster(Duration.ofSeconds(3))) {
            Member asking = impatient.add("a");
            Promise<String> reply = Promise.promise();
            List<Member> serving = List.of(impatient.add("b"), impatient.add("c"));
            serving.forEach(member -> member.serve(write, _ -> {
                begun.add(member.id());
                return reply.future();
            }));
            Future<String> outcome = Trace.with(client, () -> asking.bus().call(write, "x"));
            Eventually.holds("it has begun", () -> !begun.isEmpty());
            Member chosen = serving.stream()
                    .filter(member -> begun.contains(member.id()))
                    .findFirst()
                    .orElseThrow();

            // The first chunk arrives, and the request for the second does not.
            chosen.port().hold();
            reply.complete(LARGE);
            assertRefused(outcome, ErrorCode.TIMEOUT, "lost before it answered");
            chosen.port().release();
            assertThat(begun).hasSize(1);
        }
    }

    private Future<String> call(Endpoint<String, String> endpoint, String request) {
        return Trace.with(client, () -> caller.bus().call(endpoint, request));
    }
}
