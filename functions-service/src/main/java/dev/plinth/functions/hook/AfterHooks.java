package dev.plinth.functions.hook;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SystemRecords;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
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
import java.util.concurrent.ConcurrentHashMap;

/** Works off the after-hook runs that commits have stored: each hook's in order, and different hooks side by side. */
public final class AfterHooks {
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
        this.dispatcher = new Worker(bus.vertx(), "after-hooks");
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
        Future<Nothing> turn = turns.run(() -> takeTurn(hookId));
        turnsUnderWay.add(turn);
        turn.andThen(_ -> turnsUnderWay.remove(turn))
                .recover(_ -> bus.vertx().timer(TURN.toMillis()).map(Nothing.NOTHING))
                .onComplete(_ -> {
                    busyHooks.remove(hookId);
                    dispatcher.wake();
                });
        return Duration.ZERO;
    }

    /** The runs of a hook that has been deleted or disabled are dropped. */
    private Nothing takeTurn(int hookId) {
        Optional<HookDefinition> hook = hooks.first(Filter.and(
                Filter.where("id", Operator.EQUAL, hookId), Filter.where("isEnabled", Operator.EQUAL, true)));
        Duration hold = TURN.plus(CLAIM_MARGIN)
                .plusMillis(hook.map(HookDefinition::timeoutMs).orElse(0));
        Deque<HookQueue.Entry> unreached = new ArrayDeque<>(queue.claim(hookId, hold));
        List<HookQueue.Entry> finished = new ArrayList<>();
        Instant end = Instant.now().plus(TURN);
        try {
            while (!unreached.isEmpty() && Instant.now().isBefore(end)) {
                if (hook.isEmpty() || isFinishedByRunning(hook.get(), unreached.getFirst())) {
                    finished.add(unreached.getFirst());
                }
                unreached.removeFirst();
            }
        } finally {
            queue.settle(finished, List.copyOf(unreached));
        }
        return Nothing.NOTHING;
    }

    private boolean isFinishedByRunning(HookDefinition hook, HookQueue.Entry entry) {
        Script script = HookScripts.script(hook);
        try {
            AfterHookRun run = SealedJson.open(cipher, entry.run(), AfterHookRun.class);
            runtime.run(ScriptRuntime.Lane.BACKGROUND, HookScripts.invocation(script, run.subject()), run.depth());
            return true;
        } catch (PlinthException failure) {
            if (failure.code() == ErrorCode.OVERLOADED || runtime.isClosed()) {
                throw failure;
            }
            int failures = entry.failures() + 1;
            if (failures == MOST_TRIES) {
                log.error(script, "Given up after " + MOST_TRIES + " tries: " + failure.getMessage());
                return true;
            }
            if (failure.code() != ErrorCode.SCRIPT_FAILED) {
                log.error(script, failure.getMessage());
            }
            queue.retry(entry, failures, Duration.ofSeconds(1L << (2 * entry.failures())));
            return false;
        }
    }
}
