package dev.plinth.functions.hook;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.functions.runtime.HostAccess;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.functions.sandbox.ScriptProcess;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs before-hooks for the query engine. A hook that another hook's write sets off runs in that hook's process, which
 * is only waiting, so that no chain of hooks can wait on itself for a process.
 */
public final class BeforeHooks {
    private static final int MOST_UNDER_WAY = 1_024;

    private final String instance = UUID.randomUUID().toString();
    private final Bus bus;
    private final ScriptRuntime runtime;
    private final Procedures procedures;

    /** By call, the processes whose scripts are waiting for the database. */
    private final Map<String, ScriptProcess> waiting = new ConcurrentHashMap<>();

    /** It is not a {@code PlinthException}, so that no script can catch it. */
    private static final class NeedsOwnTransaction extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NeedsOwnTransaction() {
            super(null, null, false, false);
        }
    }

    public BeforeHooks(Bus bus, ScriptRuntime runtime) {
        this.bus = bus;
        this.runtime = runtime;
        this.procedures = new Procedures(bus.vertx(), "hooks", MOST_UNDER_WAY);
    }

    public Future<?> start() {
        return Future.all(
                bus.serve(HookContract.BEFORE, call -> procedures.run(() -> run(call))),
                bus.serve(HookContract.BEFORE.instance(instance), call -> procedures.run(() -> run(call))));
    }

    private HookContract.Edits run(HookContract.Call call) {
        String within = call.within();
        if (within == null) {
            return runtime.borrow(ScriptRuntime.Lane.BEFORE_HOOKS, process -> run(call, process));
        }
        ScriptProcess lent = waiting.remove(within);
        if (lent == null) {
            throw ErrorCode.UNAVAILABLE.because("The hook that made this write has been given up.");
        }
        try {
            return run(call, lent);
        } finally {
            waiting.put(within, lent);
        }
    }

    private HookContract.Edits run(HookContract.Call call, ScriptProcess process) {
        Script script = HookScripts.script(call.hook());
        List<Invocation> runs = call.subjects().stream()
                .map(subject -> HookScripts.invocation(script, subject))
                .toList();
        try {
            return new HookContract.Edits(runtime.runEach(process, runs, true, new Joined(call.transaction(), process))
                    .valueStream()
                    .map(edit -> new HookContract.Edit(
                            edit.withObjectProperty("set"),
                            edit.path("removed")
                                    .valueStream()
                                    .map(JsonNode::asText)
                                    .toList()))
                    .toList());
        } catch (NeedsOwnTransaction shared) {
            throw ErrorCode.CONTENDED.because("The " + script.name() + " needs a transaction of its own.");
        }
    }

    /** Sends a script's database calls into the transaction that waits for it. */
    private final class Joined implements HostAccess {
        private final HookContract.@Nullable Line transaction;
        private final ScriptProcess process;

        Joined(HookContract.@Nullable Line transaction, ScriptProcess process) {
            this.transaction = transaction;
            this.process = process;
        }

        /** The transaction itself knows how deep it is. */
        @Override
        public int depth() {
            return 0;
        }

        @Override
        public void leavingProcess() {
            if (transaction == null) {
                throw new NeedsOwnTransaction();
            }
        }

        @Override
        public JsonNode carryOut(DataCall call) {
            HookContract.Line line = requireNonNull(transaction);
            waiting.put(line.call(), process);
            try {
                return bus.call(
                                HookContract.JOINED.instance(line.instance()),
                                new HookContract.JoinedCall(new HookContract.Line(instance, line.call()), call))
                        .await()
                        .value();
            } finally {
                if (waiting.remove(line.call()) == null) {
                    // A nested hook still has the process, which must not pass to anyone else.
                    process.kill();
                }
            }
        }
    }
}
