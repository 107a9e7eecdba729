package dev.plinth.functions.hook;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.telemetry.Watchdog;
import dev.plinth.core.time.Deadline;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import dev.plinth.functions.runtime.ScriptLog;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** Works off the after-hook runs that commits have stored: each hook's in order, and different hooks side by side. */
public final class AfterHooks {
    private static final String LOOP = "after-hooks";
    private static final int MOST_TRIES = 5;
    private static final int MOST_HOOKS_AT_ONCE = 16;
    private static final Duration REST = Duration.ofSeconds(30);

    /** How long a node goes on starting the runs that it has claimed. */
    private static final Duration TURN = Duration.ofSeconds(2);

    private static final Duration CLAIM_MARGIN = Duration.ofSeconds(8);

    private final Bus bus;
    private final ScriptRuntime runtime;
    private final ScriptLog log;
    private final FieldCipher cipher;
    private final HookQueue queue;
    private final SystemRecords<HookDefinition> hooks;
    private final Procedures turns;
    private final Worker dispatcher;
    private final Set<Integer> busyHooks = ConcurrentHashMap.newKeySet();
    private final Set<Future<?>> turnsUnderWay = ConcurrentHashMap.newKeySet();

    public AfterHooks(Bus bus, ScriptRuntime runtime, ScriptLog log, FieldCipher cipher) {
        this.bus = bus;
        this.dispatcher = new Worker(bus.vertx(), LOOP);
        this.runtime = runtime;
        this.log = log;
        this.cipher = cipher;
        this.queue = new HookQueue(bus);
        this.hooks = new SystemRecords<>(bus, HookDefinition.TABLE, HookDefinition.class, Selection.DEFAULT);
        this.turns = new Procedures(bus.vertx(), "after-hooks", 2 * MOST_HOOKS_AT_ONCE);
    }

    public Future<?> start() {
        return bus.listen(RecordsContract.SYSTEM_TABLES_WRITTEN, written -> {
                    if (written.tables().contains(AfterHookRun.TABLE)) {
                        dispatcher.wake();
                    }
                })
                .onSuccess(_ -> dispatcher.start(this::dispatch));
    }

    /** Waits for the turns under way, which hand back the runs that they did not finish. */
    public Future<?> stop() {
        return dispatcher
                .stop()
                .compose(_ -> Future.join(List.copyOf(turnsUnderWay)).otherwiseEmpty());
    }

    private Duration dispatch() {
        Optional<HookQueue.Due> next =
                busyHooks.size() < MOST_HOOKS_AT_ONCE ? queue.next(Set.copyOf(busyHooks)) : Optional.empty();
        Duration wait =
                next.map(due -> Duration.between(Instant.now(), due.dueAt())).orElse(REST);
        if (wait.isPositive()) {
            return Collections.min(List.of(wait, REST));
        }
        int hookId = next.orElseThrow().hookId();
        busyHooks.add(hookId);
        Future<Boolean> turn = turns.run(() -> Watchdog.of(bus.vertx()).runJob(LOOP, hookId, () -> takeTurn(hookId)));
        turnsUnderWay.add(turn);
        turn.andThen(_ -> turnsUnderWay.remove(turn))
                .otherwise(false)
                .compose(ended -> ended ? Future.succeededFuture() : bus.vertx().timer(TURN.toMillis()))
                .onComplete(_ -> {
                    busyHooks.remove(hookId);
                    dispatcher.wake();
                });
        return Duration.ZERO;
    }

    /** The runs of a hook that has been deleted or disabled are dropped. */
    private void takeTurn(int hookId) {
        Optional<HookDefinition> hook = hooks.first(Filter.and(
                Filter.where("id", Operator.EQUAL, hookId), Filter.where("isEnabled", Operator.EQUAL, true)));
        Duration hold = TURN.plus(CLAIM_MARGIN)
                .plusMillis(hook.map(HookDefinition::timeoutMs).orElse(0));
        UUID claim = UUID.randomUUID();
        // A run that began later than this, as after a pause, could outlast the claim.
        Deadline lastBegin = Deadline.in(TURN.plus(CLAIM_MARGIN));
        queue.claim(hookId, claim, hold, claimed -> runClaimed(hook, claim, lastBegin, claimed));
    }

    private void runClaimed(
            Optional<HookDefinition> hook, UUID claim, Deadline lastBegin, List<HookQueue.Entry> claimed) {
        Deque<HookQueue.Entry> unreached = new ArrayDeque<>(claimed);
        List<HookQueue.Entry> finished = new ArrayList<>();
        Deadline end = Deadline.in(TURN);
        try {
            while (!unreached.isEmpty() && !end.hasPassed() && !lastBegin.hasPassed()) {
                if (hook.isEmpty() || isFinishedByRunning(hook.get(), claim, unreached.getFirst())) {
                    finished.add(unreached.getFirst());
                }
                unreached.removeFirst();
            }
        } finally {
            queue.settle(claim, finished, List.copyOf(unreached));
        }
    }

    /** An outage uses up none of a run's tries. One that all runs would meet is thrown, so that they keep their order. */
    private boolean isFinishedByRunning(HookDefinition hook, UUID claim, HookQueue.Entry entry) {
        List<PlinthException> outages = new ArrayList<>();
        Script script = HookScripts.script(hook);
        try {
            AfterHookRun run = SealedJson.open(cipher, entry.run(), AfterHookRun.class);
            runtime.runInBackground(HookScripts.invocation(script, run.subject()), run.depth(), outages::add);
            return true;
        } catch (PlinthException failure) {
            if (!outages.isEmpty()) {
                PlinthException outage = outages.getFirst();
                if (outage.code() == ErrorCode.OVERLOADED || runtime.isClosed()) {
                    throw outage;
                }
                Worker.noteFailure(outage);
                queue.retry(claim, entry, entry.failures(), TURN);
                return false;
            }
            int failures = entry.failures() + 1;
            if (failures == MOST_TRIES) {
                log.error(script, "Given up after " + MOST_TRIES + " tries: " + failure.getMessage());
                return true;
            }
            if (failure.code() != ErrorCode.SCRIPT_FAILED) {
                log.error(script, failure.getMessage());
            }
            queue.retry(claim, entry, failures, Duration.ofSeconds(1L << (2 * entry.failures())));
            return false;
        }
    }
}
