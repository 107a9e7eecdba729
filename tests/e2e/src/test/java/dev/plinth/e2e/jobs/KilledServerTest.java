package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** One {@code kill -9}, with work of every kind under way. */
class KilledServerTest {
    private static final int STEPS = 2;
    private static final int EVENTS = 30;
    private static final int RECEIVER_PORT = Scratch.freePort();
    private static final Inbox GATE = new Inbox().stalling();
    private static final Inbox EFFECTS = new Inbox();

    private static TestServer server;
    private static Client admin;
    private static Inbox receiver;
    private static List<String> runs;
    private static String logBeforeTheKill;

    @BeforeAll
    static void killAndRestart() {
        server = Jobs.server()
                .inOwnProcess()
                .with("JOB_RETRY_DELAY", "100ms")
                .with("SCRIPT_PROCESSES", "8")
                .start();
        admin = server.admin();
        holdARunAtEachStepBoundary();
        holdACronRun();
        Eventually.holds("all are held", () -> GATE.attempts() == runs.size() + 1);
        writeWhileTheReceiverIsDown();

        server.process().kill();

        logBeforeTheKill = server.process().output();
        GATE.release();
        receiver = new Inbox("127.0.0.1", RECEIVER_PORT);
        server.start();
    }

    @AfterAll
    static void stop() {
        server.close();
        List.of(GATE, EFFECTS, receiver).forEach(Inbox::close);
    }

    @Test
    void everyWebhookArrivesThoughItsReceiverWasDown() {
        assertThat(receiver.await(EVENTS))
                .map(request -> request.json().at("/record/n").asInt())
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, EVENTS).boxed().toList());
        assertThat(logBeforeTheKill + server.process().output()).doesNotContain("hush");
    }

    @Test
    void eachRunFinishesWithEachStepDoneAndRecordedOnce() {
        for (String run : runs) {
            JsonNode ended = Jobs.awaitRun(admin, run, "success");
            assertThat(Jobs.steps(ended)).containsExactly("s0 success 1", "s1 success 1");
        }
        assertThat(EFFECTS.accepted())
                .map(Inbox.Request::path)
                .hasSize(runs.size() * STEPS)
                .doesNotHaveDuplicates();
    }

    @Test
    void anInterruptedCronRunIsReportedAndNotRepeated() {
        assertThat(Jobs.await(admin, "/api/cron/held/runs", "failed", 1)
                        .getFirst()
                        .path("error")
                        .asText())
                .contains("interrupted");
        assertThat(admin.get("/api/cron/held/runs").at("/totalItems").asInt()).isEqualTo(1);
    }

    private static void holdARunAtEachStepBoundary() {
        String workflow = Jobs.workflow(admin, """
                for (let done = 0; ; done++) {
                  if (done === ctx.input) await ctx.fetch('%s');
                  if (done === %d) return;
                  await ctx.step('s' + done, async () => { await ctx.fetch(`%s/${ctx.input}/${done}`); });
                }
                """.formatted(GATE.url(), STEPS, EFFECTS.url()));
        runs = IntStream.rangeClosed(0, STEPS)
                .mapToObj(boundary -> Jobs.start(admin, workflow, boundary))
                .toList();
    }

    private static void holdACronRun() {
        String code = "await ctx.fetch('" + GATE.url() + "')";
        admin.post("/api/cron", Map.of("name", "held", "schedule", "@yearly", "type", "script", "code", code))
                .ok();
        admin.post("/api/cron/held/run", "").ok();
    }

    /** Some deliveries have failed by the end, and the last events are not yet queued. */
    private static void writeWhileTheReceiverIsDown() {
        Map<String, Object> trigger =
                new HashMap<>(Jobs.trigger("create", "http://127.0.0.1:" + RECEIVER_PORT + "/hush"));
        trigger.put("headers", Map.of("X-Key", "hush"));
        String table = Jobs.table(admin, trigger);
        admin.post(Jobs.records(table), Map.of("n", 0)).ok();
        Eventually.passes(() -> assertThat(
                        admin.get("/api/webhooks/logs").at("/items/0/error").asText())
                .contains("refused")
                .doesNotContain("hush"));
        IntStream.range(1, EVENTS)
                .forEach(n -> admin.post(Jobs.records(table), Map.of("n", n)).ok());
    }
}
