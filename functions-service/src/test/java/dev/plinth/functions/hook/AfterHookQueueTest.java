package dev.plinth.functions.hook;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.HookEvent;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import dev.plinth.functions.FunctionsNode;
import dev.plinth.testkit.Eventually;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** In the hooks, {@code ctx.effect} notes that they ran. */
class AfterHookQueueTest {
    @AutoClose
    private static final FunctionsNode NODE = new FunctionsNode();

    private static final FieldCipher CIPHER = FieldCipher.from(FunctionsNode.SETTINGS);
    private static final AfterHooks HOOKS = new AfterHooks(NODE.bus, NODE.scripts, NODE.log, CIPHER);
    private static final AtomicInteger IDS = new AtomicInteger();
    private static final List<Integer> EFFECTS = new CopyOnWriteArrayList<>();

    private final int hook = IDS.incrementAndGet();

    @BeforeAll
    static void start() {
        NODE.scripts.provide(
                "effect",
                _ -> given -> BooleanNode.valueOf(EFFECTS.add(given.path(0).asInt())));
        NODE.serve(DataCall.ALONE, _ -> {
            throw ErrorCode.UNAVAILABLE.because("The database is down.");
        });
        HOOKS.start().await();
    }

    @AfterAll
    static void stop() {
        HOOKS.stop().await();
    }

    @AfterEach
    void forget() {
        NODE.records.write(WriteRequest.of(Scope.SYSTEM, new Write.DeleteWhere(AfterHookRun.TABLE, Filter.EVERYTHING)));
        EFFECTS.clear();
    }

    @Test
    void runsKeepTheirOrderAcrossBatches() {
        define("await ctx.effect(ctx.record.n)", true);
        List<Integer> numbers = IntStream.range(0, 250).boxed().toList();

        numbers.forEach(this::enqueue);
        wake();

        awaitEmptyQueue();
        assertThat(EFFECTS).isEqualTo(numbers);
    }

    @Test
    void aRunThatFailsWaits1Then4Then16Then64SecondsWhileLaterOnesGoOn() {
        define("await ctx.effect(ctx.record.n); if (ctx.record.n === 1) throw new Error('No');", true);
        enqueue(1);
        enqueue(2);
        wake();

        for (int seconds : List.of(1, 4, 16, 64)) {
            awaitOneRunDueIn(seconds);
            NODE.clock.advance(Duration.ofSeconds(seconds));
            wake();
        }

        awaitEmptyQueue();
        assertThat(EFFECTS).containsExactly(1, 2, 1, 1, 1, 1);
        Eventually.passes(() -> assertThat(NODE.records.rows("_script_logs"))
                .anyMatch(line -> line.path("message").asText().startsWith("Given up after 5 tries")));
    }

    @Test
    void anOutageUsesUpNoTry() {
        define("await ctx.db.collection('notes').create({})", true);
        enqueue(1);
        wake();

        awaitOneRunDueIn(2);

        assertThat(queued().getFirst().path("failures").asInt()).isZero();
    }

    @Test
    void aDisabledHooksRunsAreDropped() {
        define("await ctx.effect(ctx.record.n)", false);
        enqueue(1);
        wake();

        awaitEmptyQueue();
        assertThat(EFFECTS).isEmpty();
    }

    private void define(String code, boolean enabled) {
        HookDefinition definition = new HookDefinition(
                hook, "test", Database.DEFAULT, "notes", 1, HookEvent.AFTER_CREATE, code, 0, 20_000, false);
        NODE.records.insert(HookDefinition.TABLE, ((ObjectNode) Json.tree(definition)).put("isEnabled", enabled));
    }

    private void enqueue(int number) {
        HookContract.Subject subject =
                new HookContract.Subject(Scope.SYSTEM, Json.object().put("n", number), null);
        NODE.records.insert(
                AfterHookRun.TABLE,
                Json.object()
                        .put("hookId", hook)
                        .put("run", SealedJson.seal(CIPHER, new AfterHookRun(AfterHookRun.FORMAT, subject, 1)))
                        .put("failures", 0)
                        .put("dueAt", NODE.clock.instant().toString()));
    }

    private static void wake() {
        NODE.bus.publish(
                RecordsContract.SYSTEM_TABLES_WRITTEN,
                new RecordsContract.SystemTablesWritten(Set.of(AfterHookRun.TABLE)));
    }

    private static void awaitOneRunDueIn(int seconds) {
        String due = NODE.clock.instant().plusSeconds(seconds).toString();
        Eventually.passes(() ->
                assertThat(queued()).map(run -> run.path("dueAt").asText()).containsExactly(due));
    }

    private static void awaitEmptyQueue() {
        Eventually.passes(() -> assertThat(queued()).isEmpty());
    }

    private static List<ObjectNode> queued() {
        return NODE.records.rows(AfterHookRun.TABLE);
    }
}
