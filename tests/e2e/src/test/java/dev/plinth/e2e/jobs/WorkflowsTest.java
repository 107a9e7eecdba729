package dev.plinth.e2e.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkflowsTest {
    private final Client admin = Jobs.shared().admin();

    @Test
    void aModuleIsAWorkflowAndItsSleepHoldsUpNoOtherRun() {
        String name = Jobs.workflow(admin, """
                const double = (n) => n * 2;
                export default async function (ctx) {
                  const doubled = await ctx.step("double", () => double(ctx.input));
                  await ctx.sleep("rest", ctx.input === 1 ? "1h" : 1);
                  return doubled;
                }""");
        String sleeping = Jobs.start(admin, name, 1);
        Jobs.awaitRun(admin, sleeping, "waiting");

        String other = Jobs.start(admin, name, 21);

        assertThat(Jobs.awaitRun(admin, other, "success").path("result").asInt())
                .isEqualTo(42);
        assertThat(Jobs.steps(admin.post(sleeping + "/cancel", "").ok()))
                .containsExactly("double success 1", "rest cancelled 0");
    }

    @Test
    void aWorkflowThatTakesADeletedOnesNameHasAHistoryOfItsOwn() {
        String name = Jobs.workflow(admin, "await ctx.waitFor('go'); ctx.log('old')");
        String path = "/api/workflows/" + name;
        String oldRun = Jobs.start(admin, name, 1);
        admin.delete(path).expect(204);
        admin.post("/api/workflows", Map.of("name", name, "code", "ctx.log('new')"))
                .expect(201);

        JsonNode next = Jobs.awaitRun(admin, Jobs.start(admin, name, 2), "success");
        admin.post(oldRun + "/signal", Map.of("name", "go")).ok();
        JsonNode old = Jobs.awaitRun(admin, oldRun, "success");

        assertThat(admin.get(path + "/runs").ok().findValuesAsText("input")).containsExactly("2");
        admin.delete(path).expect(204);
        assertThat(admin.get(path + "/runs").ok().findValuesAsText("input")).containsExactly("2");
        assertThat(admin.get("/api/workflows/runs", "workflow", name).ok().findValuesAsText("input"))
                .containsExactly("2", "1");
        Eventually.passes(() -> assertThat(
                        Jobs.logged(admin, "workflow:" + old.path("workflowId").asText()))
                .containsExactly("old"));
        assertThat(Jobs.logged(admin, "workflow:" + next.path("workflowId").asText()))
                .containsExactly("new");
    }

    @Test
    void aRunKeepsTheLongestCodeThatItBeganWithAndHoldsNoCopy() {
        String code = Jobs.longest("await ctx.waitFor('go'); return 'first'");
        String name = Jobs.workflow(admin, code);
        String run = Jobs.start(admin, name, 1);
        assertThat(admin.get("/api/workflows").ok().findValuesAsText("code").contains(code))
                .isTrue();
        assertThat(admin.get("/api/workflows?skipCode").ok()).isNotEmpty().noneMatch(listed -> listed.has("code"));

        admin.patch("/api/workflows/" + name, Map.of("code", "return 'second'")).ok();
        admin.post(run + "/signal", Map.of("name", "go")).ok();

        assertThat(Jobs.awaitRun(admin, run, "success").path("result").asText()).isEqualTo("first");
        assertThat(Jobs.awaitRun(admin, Jobs.start(admin, name, 2), "success")
                        .path("result")
                        .asText())
                .isEqualTo("second");
        assertThat(Jobs.shared().stored().rows("_workflow_runs"))
                .isNotEmpty()
                .allMatch(row -> row.path("code").asText().isEmpty());
    }

    @Test
    void stepsAreRecordedRetriedAndNotRepeatedAfterASleep() {
        String table = Jobs.table(admin);
        String run = run("""
                const row = await ctx.step('save', () => ctx.db.collection('%s').create({n: ctx.input.n}));
                const tries = await ctx.step('flaky', ({attempt}) => { if (attempt < 3) throw new Error('not yet'); return attempt; });
                try { await ctx.sleep('nap', 30); } finally { await ctx.step('after', () => {}); }
                for (const n of [1, 2]) await ctx.step('loop', () => n);
                return {n: row.n, tries};
                """.formatted(table), Map.of("n", 9007199254740993L));

        JsonNode ended = Jobs.awaitRun(admin, run, "success");

        assertThat(ended.path("result")).hasToString("{\"n\":9007199254740993,\"tries\":3}");
        assertThat(Jobs.steps(ended))
                .containsExactly(
                        "save success 1",
                        "flaky success 3",
                        "nap success 0",
                        "after success 1",
                        "loop success 1",
                        "loop#2 success 1");
        assertThat(admin.get(Jobs.records(table)).at("/totalItems").asInt()).isEqualTo(1);
    }

    @Test
    void aStepThatRunsOutOfRetriesThrowsInTheScript() {
        String run = run("""
                const charge = () => ctx.step('charge', () => { throw new Error('declined'); }, {retries: 1});
                try { await charge(); } catch (error) { await ctx.step('undo', () => error.message); }
                await charge();
                """, 0);

        JsonNode ended = Jobs.awaitRun(admin, run, "failed");

        assertThat(ended.path("error").asText()).contains("declined");
        assertThat(Jobs.steps(ended)).containsExactly("charge failed 2", "undo success 1", "charge#2 failed 2");
    }

    @Test
    void aStepThatNeverEndsCountsAsFailed() {
        String name = Jobs.workflow(admin, "await ctx.step('spin', () => { for (;;); }, {retries: 0})");
        admin.patch("/api/workflows/" + name, Map.of("timeoutMs", 500)).ok();

        assertThat(Jobs.steps(Jobs.awaitRun(admin, Jobs.start(admin, name, 0), "failed")))
                .containsExactly("spin failed 1");
    }

    @Test
    void signalsAreTakenInOrderWhetherTheyComeEarlyOrLate() {
        String name = Jobs.workflow(admin, """
                const [go, side] = await Promise.all([ctx.waitFor('go'), ctx.step('side', () => 1).then(() => ctx.step('side2', () => 2))]);
                return [go, side, await ctx.waitFor('vote'), await ctx.waitFor('vote'), await ctx.waitFor('vote', {timeout: 20})];
                """);
        String run = Jobs.start(admin, name, 0);
        assertThat(Jobs.steps(Jobs.awaitRun(admin, run, "waiting"))).contains("go waiting 0", "side2 success 1");
        admin.patch("/api/workflows/" + name, Map.of("code", "return 'newer'")).ok();

        admin.post(run + "/signal", Map.of("name", "vote", "payload", "a")).ok();
        admin.post(run + "/signal", Map.of("name", "vote", "payload", "b")).ok();
        admin.post(run + "/signal", Map.of("name", "go", "payload", true)).ok();

        assertThat(Jobs.awaitRun(admin, run, "success").path("result")).hasToString("[true,2,\"a\",\"b\",null]");
        admin.post(run + "/signal", Map.of("name", "go")).expectError(409, "CONFLICT", "success");
    }

    @Test
    void aCancelledRunBeginsNoOtherStep() {
        try (Inbox slow = new Inbox().stalling()) {
            String code =
                    "for (const name of ['first', 'second']) await ctx.step(name, async () => { await ctx.fetch(ctx.input); })";
            String cancelled = run(code, slow.url() + "/cancelled");
            Eventually.holds("its first step runs", () -> slow.attempts() == 1);

            admin.post(cancelled + "/cancel", "").ok();
            slow.release();

            Jobs.awaitRun(admin, run(code, slow.url() + "/other"), "success");
            assertThat(slow.accepted())
                    .map(Inbox.Request::path)
                    .containsExactlyInAnyOrder("/cancelled", "/other", "/other");
            assertThat(Jobs.steps(Jobs.awaitRun(admin, cancelled, "cancelled"))).isEmpty();
        }
    }

    @Test
    void aCronScriptStartsARunOnlyOnceUnderOneId() {
        String name = Jobs.workflow(admin, "return ctx.input");
        String code = "for (const n of [1, 2]) await ctx.workflows.start('%s', n, {id: '%1$s-only'})".formatted(name);
        admin.post("/api/cron", Map.of("name", name, "schedule", "@yearly", "type", "script", "code", code))
                .ok();
        admin.post("/api/cron/" + name + "/run", "").ok();
        Jobs.await(admin, "/api/cron/" + name + "/runs", "success", 1);

        assertThat(Jobs.awaitRun(admin, "/api/workflows/runs/" + name + "-only", "success")
                        .path("result")
                        .asInt())
                .isEqualTo(1);
        assertThat(admin.get("/api/workflows/" + name + "/runs")
                        .at("/totalItems")
                        .asInt())
                .isEqualTo(1);
    }

    @Test
    void anAfterHookStartsARun() {
        String table = Jobs.table(admin);
        String name = Jobs.workflow(admin, "return ctx.step('double', () => ctx.input.n * 2)");
        String code = "await ctx.workflows.start('%s', ctx.record, {id: `%1$s-${ctx.record.id}`})".formatted(name);
        admin.post(
                        Jobs.records("hook_definition"),
                        Map.of("name", name, "collection", table, "event", "afterCreate", "code", code))
                .ok();

        admin.post(Jobs.records(table), Map.of("n", 21)).ok();

        assertThat(Jobs.await(admin, "/api/workflows/" + name + "/runs", "success", 1)
                        .getFirst()
                        .path("result")
                        .asInt())
                .isEqualTo(42);
    }

    @Test
    void runsThatStallHoldUpNoAfterHookAndNoOtherRun() {
        try (Inbox slow = new Inbox().stalling()) {
            String name = Jobs.workflow(admin, "await ctx.step('call', async () => { await ctx.fetch(ctx.input); })");
            List<String> runs = IntStream.range(0, 20)
                    .mapToObj(_ -> Jobs.start(admin, name, slow.url()))
                    .toList();
            Eventually.holds("they have begun", () -> slow.attempts() == 20);
            String table = Jobs.table(admin);
            admin.post(
                            Jobs.records("hook_definition"),
                            Map.of(
                                    "name",
                                    name,
                                    "collection",
                                    table,
                                    "event",
                                    "afterCreate",
                                    "code",
                                    "await ctx.db.collection('%s').update(ctx.record.id, {n: 5})".formatted(table)))
                    .ok();

            admin.post(Jobs.records(table), Map.of()).ok();
            Eventually.holds(
                    "the hook has run",
                    () -> admin.get(Jobs.records(table) + "/1").at("/n").asInt() == 5);

            Jobs.awaitRun(admin, run("return 1", 0), "success");

            assertThat(slow.accepted()).isEmpty();
            slow.release();
            runs.forEach(run -> Jobs.awaitRun(admin, run, "success"));
        }
    }

    private String run(String code, Object input) {
        return Jobs.start(admin, Jobs.workflow(admin, code), input);
    }
}
