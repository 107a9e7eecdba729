package dev.plinth.functions.hook;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.time.Deadline;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import dev.plinth.core.work.Dispatcher;
import dev.plinth.core.work.Lease;
import dev.plinth.core.work.WorkQueue;
import dev.plinth.functions.log.ScriptLog;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Runs the after-hooks that commits have queued: each hook's runs in order, and different hooks side by side. A node
 * claims a batch of one hook's runs. Their {@code dueAt} is also the lease's expiry, so a dead node's come due again.
 */
public final class AfterHooks {
    private static final int MOST_TRIES = 5;
    private static final Backoff RETRY = Backoff.exponential(Duration.ofSeconds(1), 4, Duration.ofSeconds(64));
    private static final Duration PAUSE_AFTER_OUTAGE = Duration.ofSeconds(2);
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(30);
    private static final int MOST_HOOKS_AT_ONCE = 16;
    private static final int MOST_RUNS_IN_BATCH = 200;

    /** How long a node goes on starting the runs of a batch. It then hands back the rest. */
    private static final Duration BATCH_TIME = Duration.ofSeconds(2);

    /** A batch's lease lasts this long, plus the hook's timeout. So no run may begin later, as it could after a pause. */
    private static final Duration LATEST_START = BATCH_TIME.plusSeconds(8);

    private final Bus bus;
    private final ScriptRuntime runtime;
    private final ScriptLog log;
    private final FieldCipher cipher;
    private final WorkQueue queue;
    private final Dispatcher dispatcher;
    private final SystemRecords<HookDefinition> hooks;
    private final SystemRecords<QueuedRun> runs;
    private final SystemRecords<FailureCount> failureCounts;

    /** @param run an {@link AfterHookRun}, sealed */
    private record QueuedRun(long id, String run) {}

    private record FailureCount(long id, int failures) {}

    public AfterHooks(Bus bus, ScriptRuntime runtime, ScriptLog log, FieldCipher cipher) {
        this.bus = bus;
        this.runtime = runtime;
        this.log = log;
        this.cipher = cipher;
        this.queue = new WorkQueue(bus, AfterHookRun.TABLE, "claim", Dispatcher.DUE_AT);
        this.dispatcher = new Dispatcher(
                queue,
                new Dispatcher.Options("after-hooks", "hookId", MOST_HOOKS_AT_ONCE, POLL_INTERVAL, PAUSE_AFTER_OUTAGE));
        this.hooks = new SystemRecords<>(bus, HookDefinition.TABLE, HookDefinition.class, Selection.DEFAULT);
        this.runs = new SystemRecords<>(bus, AfterHookRun.TABLE, QueuedRun.class, Selection.DEFAULT);
        this.failureCounts = new SystemRecords<>(
                bus, AfterHookRun.TABLE, FailureCount.class, new Selection(List.of("id", "failures"), List.of()));
    }

    public Future<?> start() {
        return bus.listen(RecordsContract.SYSTEM_TABLES_WRITTEN, written -> {
                    if (written.tables().contains(AfterHookRun.TABLE)) {
                        dispatcher.wake();
                    }
                })
                .onSuccess(_ -> dispatcher.start(hookId -> Optional.of(() -> claimBatch(Integer.parseInt(hookId)))));
    }

    /** Waits for the batches under way, which hand back the runs that they did not finish. */
    public Future<?> stop() {
        return dispatcher.stop();
    }

    /** The runs are read before they are claimed, since their size decides how many make a batch. */
    private void claimBatch(int hookId) {
        Optional<HookDefinition> hook = hooks.first(Filter.and(
                Filter.where("id", Operator.EQUAL, hookId), Filter.where("isEnabled", Operator.EQUAL, true)));
        Duration term =
                LATEST_START.plusMillis(hook.map(HookDefinition::timeoutMs).orElse(0));
        Deadline latestStart = Deadline.in(LATEST_START);
        Filter due = Filter.and(Filter.where("hookId", Operator.EQUAL, hookId), queue.available());
        runs.withFirst(Integer.toString(hookId), due, SortKey.parse("id"), MOST_RUNS_IN_BATCH, oldest -> {
            queue.claim(among(oldest), term).ifPresent(lease -> runBatch(hook, lease, oldest, latestStart));
            return Nothing.NOTHING;
        });
    }

    /** The runs of a hook that has been deleted or disabled are dropped. */
    private void runBatch(Optional<HookDefinition> hook, Lease lease, List<QueuedRun> oldest, Deadline latestStart) {
        // Between the read and the claim, another node may have taken or tried some of them.
        Map<Long, Integer> failures = failureCounts.list(lease.rows()).stream()
                .collect(Collectors.toMap(FailureCount::id, FailureCount::failures));
        List<QueuedRun> finished = new ArrayList<>();
        Deadline end = Deadline.in(BATCH_TIME);
        try {
            for (QueuedRun run : oldest) {
                if (end.hasPassed() || latestStart.hasPassed()) {
                    break;
                }
                Integer failed = failures.get(run.id());
                if (failed != null && (hook.isEmpty() || tryRun(hook.get(), lease, run, failed))) {
                    finished.add(run);
                }
            }
        } finally {
            runs.write(
                    new Write.DeleteWhere(
                            AfterHookRun.TABLE,
                            lease.narrowedTo(among(finished)).rows()),
                    lease.releasing(queue.expiringIn(Duration.ZERO), List.of()));
        }
    }

    /**
     * Returns whether the run is finished with; if not, it has been put off. An outage uses up none of its tries. An
     * outage that all runs would meet is thrown, so that they keep their order.
     */
    private boolean tryRun(HookDefinition hook, Lease batch, QueuedRun queued, int earlierFailures) {
        Lease lease = batch.narrowedTo(among(List.of(queued)));
        List<PlinthException> outages = new ArrayList<>();
        Script script = HookScripts.script(hook);
        try {
            AfterHookRun run = SealedJson.open(cipher, queued.run(), AfterHookRun.class);
            runtime.runInBackground(HookScripts.invocation(script, run.subject()), run.depth(), outages::add);
            return true;
        } catch (PlinthException failure) {
            if (!outages.isEmpty()) {
                PlinthException outage = outages.getFirst();
                if (outage.code() == ErrorCode.OVERLOADED || runtime.isClosed()) {
                    throw outage;
                }
                Worker.noteFailure(outage);
                lease.release(queue.expiringIn(PAUSE_AFTER_OUTAGE), List.of());
                return false;
            }
            int failures = earlierFailures + 1;
            if (failures == MOST_TRIES) {
                log.error(script, "Given up after " + MOST_TRIES + " tries: " + failure.getMessage());
                return true;
            }
            if (failure.code() != ErrorCode.SCRIPT_FAILED) {
                log.error(script, failure.getMessage());
            }
            lease.release(queue.expiringIn(RETRY.delay(failures)).put("failures", failures), List.of());
            return false;
        }
    }

    private static Filter among(List<QueuedRun> runs) {
        return Filter.where("id", Operator.IN, runs.stream().map(QueuedRun::id).toList());
    }
}
