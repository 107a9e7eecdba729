package dev.plinth.functions.sandbox;

import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.functions.FunctionsNode;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Invocation.HostFunction;
import dev.plinth.functions.script.Script;
import dev.plinth.testkit.Eventually;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which calls share a process, and so which can fail each other. A module's own variables tell its processes apart. */
class ProcessPoolTest {
    private static final String WAITING = """
            const id = Math.random();
            export default async (ctx) => { await ctx.wait(); return id; }""";

    @AutoClose
    private final FunctionsNode node = new FunctionsNode(Map.of("MAX_SCRIPT_PROCESSES", "2", "SCRIPT_PROCESSES", "1"));

    private final CompletableFuture<JsonNode> release = new CompletableFuture<>();

    @Test
    void waitingCallsShareOneProcess() {
        List<CompletableFuture<JsonNode>> calls = startWaiting("one", 200);

        release.complete(NullNode.getInstance());

        assertThat(calls.stream().map(CompletableFuture::join).distinct()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"for (;;);", "const all = []; for (;;) all.push(new Array(1e6).fill(0.5));"})
    void aRunawayFunctionFailsNoOther(String code) {
        CompletableFuture<JsonNode> waiting = startWaiting("one", 1).getFirst();

        assertRefused(ErrorCode.SCRIPT_FAILED, () -> route(invocation("runaway", code, 1_000, Map.of())), "more than");
        release.complete(NullNode.getInstance());

        assertThat(waiting.join().isNumber()).isTrue();
    }

    @Test
    void aLoopThatOutlivesItsCallIsEnded() {
        String code = """
                const id = Math.random();
                export default (ctx) => { ctx.request.signal.onabort = () => { for (;;); }; return ctx.wait ? new Promise(() => {}) : id; }""";
        JsonNode first = route(invocation("one", code, 10_000, Map.of()));

        assertRefused(
                ErrorCode.SCRIPT_FAILED,
                () -> route(invocation("one", code, 200, Map.of("wait", _ -> first))),
                "its 200 ms");

        Eventually.holds(
                "another process answers",
                () -> start(invocation("one", code, 200, Map.of()))
                        .handle((id, failure) -> failure == null && !id.equals(first))
                        .join());
    }

    @Test
    void callsThatEachFitTheHeapDoNotOverfillItTogether() {
        JsonNode page = Json.tree(Collections.nCopies(40_000, Map.of("a", "b".repeat(40))));
        String code = """
                const pages = (await ctx.read()).map((row) => ({...row, more: [row]}));
                await new Promise((resolve) => setTimeout(resolve, 100));
                return pages.length;""";

        List<CompletableFuture<JsonNode>> calls = IntStream.range(0, 30)
                .mapToObj(_ -> start(invocation("one", code, 30_000, Map.of("read", _ -> page))))
                .toList();

        assertThat(calls).allSatisfy(call -> assertThat(call.join()).hasToString("40000"));
    }

    @Test
    void aPromiseThatAModuleKeptFromACallThatTimedOutHoldsUpNoLaterCall() {
        String code = """
                let kept;
                export default (ctx) => (kept ??= new Promise((resolve) => setTimeout(resolve, ctx.slow ? 60_000 : 1, 1)));""";

        assertRefused(
                ErrorCode.SCRIPT_FAILED,
                () -> route(invocation("one", code, 100, Map.of("slow", _ -> release.join()))),
                "its 100 ms");

        assertThat(route(invocation("one", code, 10_000, Map.of()))).hasToString("1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "await ctx.cache.get('a');"})
    void theWaitBehindOtherCallsIsNotCountedAgainstACall(String first) {
        String code = first + "for (const end = Date.now() + 100; Date.now() < end; ); return 1";
        route(invocation("one", code, 10_000, Map.of()));

        List<CompletableFuture<JsonNode>> calls = IntStream.range(0, 20)
                .mapToObj(_ -> start(invocation("one", code, 1_200, Map.of())))
                .toList();

        assertThat(calls).allSatisfy(call -> assertThat(call.join()).hasToString("1"));
    }

    @Test
    void atTheLimitAnIdleProcessGivesWayAndOnlyARouteIsRefused() {
        List<CompletableFuture<JsonNode>> calls = List.of(
                startWaiting("one", 1).getFirst(), startWaiting("two", 1).getFirst());
        Invocation third = invocation("three", "return 3", 10_000, Map.of());

        assertRefused(ErrorCode.OVERLOADED, () -> route(third), "MAX_SCRIPT_PROCESSES");
        assertThat(node.scripts.run(invocation("job", "return 4", 10_000, Map.of())))
                .hasToString("4");

        release.complete(NullNode.getInstance());
        calls.forEach(CompletableFuture::join);
        assertThat(route(third)).hasToString("3");
    }

    /** Returns once all are waiting. */
    private List<CompletableFuture<JsonNode>> startWaiting(String id, int count) {
        CountDownLatch waiting = new CountDownLatch(count);
        HostFunction wait = _ -> {
            waiting.countDown();
            return release.join();
        };
        List<CompletableFuture<JsonNode>> calls = IntStream.range(0, count)
                .mapToObj(_ -> start(invocation(id, WAITING, 60_000, Map.of("wait", wait))))
                .toList();
        Eventually.holds("all calls are waiting", () -> waiting.getCount() == 0);
        return calls;
    }

    private CompletableFuture<JsonNode> start(Invocation invocation) {
        return CompletableFuture.supplyAsync(() -> route(invocation), Thread::startVirtualThread);
    }

    private JsonNode route(Invocation invocation) {
        return node.scripts
                .runRoute(invocation.as(Invocation.Style.ROUTE), new byte[0], _ -> {})
                .orElseThrow();
    }

    private static Invocation invocation(String id, String code, int timeoutMs, Map<String, HostFunction> functions) {
        ObjectNode values = Json.object();
        values.putObject("request").put("method", "GET").put("url", "http://localhost/");
        return new Invocation(
                new Script(id, id, code, Duration.ofMillis(timeoutMs)),
                Scope.SYSTEM,
                values,
                functions,
                Invocation.Style.PLAIN);
    }
}
