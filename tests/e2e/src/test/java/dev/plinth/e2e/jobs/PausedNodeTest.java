package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.TestStore;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(TestStore.EVERY_STORE)
class PausedNodeTest {
    private final TestServer server = Jobs.shared();
    private final Client admin = server.admin();

    /** Of three runs that it claimed, the first has succeeded, the second fails late, and the third is not reached. */
    @Test
    void itChangesNoAfterHookRunThatAnotherNodeHasTakenOver() throws InterruptedException {
        try (Inbox gate = new Inbox().stalling()) {
            String table = Jobs.table(admin);
            String code =
                    "if (ctx.record.n > 1) { await ctx.fetch('%s'); if (ctx.record.n < 4) throw new Error('Late'); }"
                            .formatted(gate.url());
            int hook = admin.post(
                            Jobs.records("hook_definition"),
                            Map.of(
                                    "name",
                                    table,
                                    "collection",
                                    table,
                                    "event",
                                    "afterCreate",
                                    "timeoutMs",
                                    60_000,
                                    "code",
                                    code))
                    .ok()
                    .path("id")
                    .asInt();
            admin.post(Jobs.records(table), Map.of("n", 0)).ok();
            Eventually.passes(() -> assertThat(runs(hook)).isEmpty());
            admin.post(
                            "/api/batch",
                            Map.of("requests", List.of(creation(table, 1), creation(table, 2), creation(table, 3))))
                    .ok();
            Eventually.holds("the second run has begun", () -> gate.attempts() == 1);
            server.stored().change(AfterHookRun.TABLE, run -> {
                if (run.path("hookId").asInt() == hook) {
                    run.put("claim", "another node's").put("dueAt", "2999-01-01T00:00:00Z");
                }
            });
            List<ObjectNode> takenOver = runs(hook);

            Thread.sleep(Duration.ofSeconds(2));
            gate.release();
            admin.post(Jobs.records(table), Map.of("n", 4)).ok();
            gate.await(2);

            assertThat(takenOver).hasSizeGreaterThan(1);
            Eventually.passes(() -> assertThat(runs(hook)).isEqualTo(takenOver));
            assertThat(gate.attempts()).isEqualTo(2);
        }
    }

    private List<ObjectNode> runs(int hook) {
        return server.stored().rows(AfterHookRun.TABLE).stream()
                .filter(run -> run.path("hookId").asInt() == hook)
                .toList();
    }

    private static Map<String, Object> creation(String table, int n) {
        return Map.of("method", "POST", "url", Jobs.records(table), "body", Map.of("n", n));
    }
}
