package dev.plinth.functions.workflow;

import static dev.plinth.testkit.Refused.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.TasksContract;
import dev.plinth.core.contract.jobs.WorkflowContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.work.JobQueue;
import dev.plinth.functions.FunctionsNode;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.JobCodeStore;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the scripts, {@code ctx.effect} stands for work outside that a replay must not repeat. */
class WorkflowReplayTest {
    @AutoClose
    private static final FunctionsNode NODE = new FunctionsNode();

    private static final Caller ADMIN = Caller.namelessAdmin();
    private static final JobSettings SETTINGS = JobSettings.from(FunctionsNode.SETTINGS);
    private static final List<String> EFFECTS = new CopyOnWriteArrayList<>();

    /** Only to wake the queue that runs, after the clock has moved. */
    private static final JobQueue HINTS = new JobQueue(NODE.bus, "hints", WorkflowRun.TABLE, SETTINGS.lease(), 1);

    private static final Workflows WORKFLOWS =
            new Workflows(NODE.bus, SETTINGS, new JobCodeStore(NODE.bus), NODE.scripts);

    private final String run = Scratch.name("run");

    @BeforeAll
    static void start() {
        NODE.scripts.provide("effect", _ -> given -> {
            EFFECTS.add(given.path(0).asText());
            return IntNode.valueOf(EFFECTS.size());
        });
        AdminEndpoints endpoints = new AdminEndpoints(NODE.bus);
        Future.all(WORKFLOWS.start(endpoints), endpoints.open()).await();
    }

    @AfterAll
    static void stop() {
        WORKFLOWS.stop().await();
    }

    @BeforeEach
    void forgetEffects() {
        EFFECTS.clear();
    }

    @Test
    void aReplayAfterAMonthsSleepRepeatsNoStep() {
        begin("""
                await ctx.effect('outside');
                const first = await ctx.step('charge', () => ctx.effect('charge'));
                await ctx.sleep('trial', '30d');
                return [first, await ctx.step('remind', () => ctx.effect('remind'))];""");

        passWaitOf(Duration.ofDays(30));

        assertThat(awaitEnd("success").path("result")).hasToString("[2,4]");
        assertThat(EFFECTS).containsExactly("outside", "charge", "outside", "remind");
    }

    @Test
    void aReplayReadsLargeResultsOverSeveralPages() {
        begin("""
                let length = 0;
                for (let n = 0; n < 12; n++) {
                  length += (await ctx.step('part', async () => (await ctx.effect(n), 'x'.repeat(200000 + n)))).length;
                }
                await ctx.sleep('rest', '1h');
                return length;""");

        passWaitOf(Duration.ofHours(1));

        assertThat(awaitEnd("success").path("result").asInt()).isEqualTo(2_400_066);
        assertThat(EFFECTS).hasSize(12);
    }

    @Test
    void aFailedStepWaitsTwiceAsLongEachTimeAndThenFailsTheRun() {
        begin("""
                await ctx.step('call', async ({attempt}) => {
                  await ctx.effect(attempt);
                  throw new Error('declined');
                }, {retries: 3, retryDelay: '20m'});""");

        passWaitOf(Duration.ofMinutes(20));
        passWaitOf(Duration.ofMinutes(40));
        passWaitOf(Duration.ofHours(1));

        assertThat(awaitEnd("failed").path("error").asText()).contains("declined");
        assertThat(EFFECTS).containsExactly("1", "2", "3", "4");
    }

    @Test
    void aSignalEndsAWaitAndATimeoutGivesNull() {
        begin("return [await ctx.waitFor('vote', {timeout: '1d'}), await ctx.waitFor('vote', {timeout: '2d'})];");
        awaitDueIn(Duration.ofDays(1));

        ask(WorkflowContract.SIGNAL, run, Json.object().put("name", "vote").put("payload", "yes"));
        passWaitOf(Duration.ofDays(2));

        assertThat(awaitEnd("success").path("result")).hasToString("[\"yes\",null]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {timeout: 86400000} | {}                 | true
            {timeout: 86400000} | {"payload": null}  | true
            {timeout: 86400000} | {"payload": false} | false
            {}                  | {}                 | null
            """)
    void aSignalNeverLooksLikeATimeout(String options, String signal, String given) {
        begin("const first = await ctx.waitFor('go', " + options
                + "); return [first, await ctx.waitFor('late', {timeout: '2d'})];");
        ask(WorkflowContract.SIGNAL, run, ((ObjectNode) Json.read(signal)).put("name", "go"));

        passWaitOf(Duration.ofDays(2));

        assertThat(awaitEnd("success").path("result")).hasToString("[" + given + ",null]");
    }

    @Test
    void aNameThatChangesItsKindBetweenReplaysFailsTheRun() {
        begin("if (await ctx.effect('top') === 1) await ctx.sleep('x', '1h'); else await ctx.step('x', () => 1);");

        passWaitOf(Duration.ofHours(1));

        assertThat(awaitEnd("failed").path("error").asText())
                .contains("recorded by ctx.sleep, but is now used by ctx.step");
    }

    @Test
    void aCancelledRunIsNoLongerDueAndTakesNoSignal() {
        begin("await ctx.sleep('nap', '1h'); await ctx.effect('late');");
        awaitDueIn(Duration.ofHours(1));

        ask(WorkflowContract.CANCEL, run, Json.object());

        assertThat(awaitEnd("cancelled").path("dueAt").isNull()).isTrue();
        assertRefused(
                ErrorCode.CONFLICT,
                () -> ask(WorkflowContract.SIGNAL, run, Json.object().put("name", "go")),
                "cancelled");
        assertThat(NODE.records.rows(WorkflowRun.SIGNALS))
                .noneMatch(signal -> signal.path("run").asText().equals(run));
    }

    @Test
    void aTaskPassesToAnotherWorkerWhenItsLeaseExpiresAndTheFirstIsRefused() {
        begin("return ctx.task(ctx.run.id, null, {leaseMs: 100});");
        TasksContract.Task lost = awaitTask();
        assertThat(take()).isEmpty();

        TasksContract.Task second = awaitTask();
        assertRefused(ErrorCode.CONFLICT, () -> complete(lost, "late"), "lease is over");
        complete(second, "in time");

        assertThat(second.attempt()).isEqualTo(2);
        assertThat(awaitEnd("success").path("result").asText()).isEqualTo("in time");
    }

    private void begin(String code) {
        NODE.records.insert(
                "_workflows", Json.object().put("name", run).put("code", code).put("timeoutMs", 30_000));
        ask(WorkflowContract.START, run, Json.object().put("id", run));
    }

    private void passWaitOf(Duration wait) {
        awaitDueIn(wait);
        NODE.clock.advance(wait);
        HINTS.wake();
    }

    private void awaitDueIn(Duration wait) {
        String due = NODE.clock.instant().plus(wait).toString();
        Eventually.passes(() -> assertThat(stored().path("dueAt").asText()).isEqualTo(due));
    }

    private ObjectNode awaitEnd(String status) {
        Eventually.passes(
                () -> assertThat(stored().path("finishedAt").isTextual()).isTrue());
        assertThat(stored().path("status").asText()).as(stored().toString()).isEqualTo(status);
        return stored();
    }

    private ObjectNode stored() {
        return NODE.records.row(WorkflowRun.TABLE, run);
    }

    /** The clock moves before each try, so a lease that is held expires. */
    private TasksContract.Task awaitTask() {
        List<TasksContract.Task> taken = new ArrayList<>();
        Eventually.holds("a task is ready", () -> {
            NODE.clock.advance(Duration.ofMillis(100));
            return taken.addAll(take());
        });
        return taken.getFirst();
    }

    private List<TasksContract.Task> take() {
        return NODE.bus
                .call(TasksContract.TAKE, new TasksContract.Take(ADMIN, List.of(run), 1))
                .await()
                .tasks();
    }

    private static void complete(TasksContract.Task task, String result) {
        NODE.bus
                .call(
                        TasksContract.REPORT,
                        new TasksContract.Report(
                                ADMIN, task.lease(), TasksContract.Progress.COMPLETE, TextNode.valueOf(result)))
                .await();
    }

    private static void ask(Endpoint<JobRequest, JobReply> endpoint, String target, ObjectNode body) {
        NODE.bus
                .call(endpoint, new JobRequest(new Scope(Database.DEFAULT, ADMIN), target, body))
                .await();
    }
}
