package dev.plinth.e2e.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** What fits one node's memory must not end another that has less. The small node would end if it ran out. */
@EnabledIfSystemProperty(
        named = "plinth.stress",
        matches = "true",
        disabledReason = "It takes minutes; add -Dplinth.stress")
class UnequalNodesTest {
    private static final String NOTES = "/api/collections/notes/records";
    private static final String SERVICES = "schema,query,auth";
    private static final String MEGABYTE = "m".repeat(1 << 20);

    private final int firstPort = Scratch.freePort();

    @Test
    void aSmallGatewayOutlivesManyLargeAnswers() {
        try (TestServer _ = member(SERVICES, firstPort).start();
                TestServer gateway = small(member("gateway", Scratch.freePort()))) {
            Client admin = withNotes(gateway);
            for (int note = 0; note < 40; note++) {
                admin.post(NOTES + "?fields=id", Map.of("body", MEGABYTE)).ok();
            }
            admin.get(NOTES, "perPage", 40).expectError(400, "LIMIT_EXCEEDED", "-Xmx");
            for (Response page : succeeding(gateway, 48, () -> admin.get(NOTES, "perPage", 8))) {
                assertThat(page.json().findValuesAsText("body").stream().filter(MEGABYTE::equals))
                        .hasSize(8);
            }
        }
    }

    @Test
    void aSmallQueryEngineOutlivesManyLargeWritesAndMakesNoneThatItRefuses() {
        try (TestServer services = small(member(SERVICES, firstPort));
                TestServer gateway = member("gateway", Scratch.freePort()).start()) {
            Client admin = withNotes(gateway);
            Map<String, Integer> floods = Map.of(
                    "{\"body\": \"" + MEGABYTE.repeat(4) + "\"}", 48,
                    "{\"body\": \"" + "m".repeat(60_000) + "\"}", 800,
                    "{\"doc\": [" + "{},".repeat(4_000) + "{}]}", 800);
            List<Response> made = new ArrayList<>();
            floods.forEach((note, count) ->
                    made.addAll(succeeding(services, count, () -> admin.post(NOTES + "?fields=id", note))));
            assertThat(admin.get(NOTES, "fields", "id").at("/totalItems").asInt())
                    .isEqualTo(made.size());
        }
    }

    /** Sends that many at once. The rest must have been refused for lack of room, and one more must be served afterwards. */
    private static List<Response> succeeding(TestServer small, int count, Supplier<Response> request) {
        List<Response> answers;
        try (ExecutorService clients = Executors.newVirtualThreadPerTaskExecutor()) {
            answers =
                    Stream.generate(() -> CompletableFuture.supplyAsync(request, clients))
                            .limit(count)
                            .toList()
                            .stream()
                            .map(CompletableFuture::join)
                            .toList();
        } finally {
            assertThat(small.process().output()).doesNotContain(" ERROR ", "OutOfMemoryError:", "OutOfDirectMemory");
        }
        answers.stream()
                .filter(answer -> answer.status() >= 300)
                .forEach(answer -> answer.expectError(503, "OVERLOADED"));
        Response afterwards = request.get();
        afterwards.ok();
        return Stream.concat(answers.stream().filter(answer -> answer.status() < 300), Stream.of(afterwards))
                .toList();
    }

    private static Client withNotes(TestServer gateway) {
        Eventually.passes(() -> gateway.anonymous().get("/ready").expect(200));
        gateway.admin().post("/api/table_definition", """
                {"name": "notes", "columns": [{"name": "body", "type": "text"}, {"name": "doc", "type": "json"}]}""").ok();
        return gateway.admin();
    }

    private static TestServer small(TestServer member) {
        return member.inOwnProcess()
                .with("JAVA_TOOL_OPTIONS", "-Xmx128m -XX:+ExitOnOutOfMemoryError")
                .start();
    }

    private TestServer member(String services, int port) {
        return TestServer.create()
                .with("SERVICES", services)
                .with("CLUSTER_MEMBERS", "127.0.0.1:" + firstPort)
                .with("CLUSTER_PORT", Integer.toString(port))
                .with("CLUSTER_TIMEOUT", "60s")
                .with("JWT_SECRET", "a secret that both processes have, of 32 bytes or more");
    }
}
