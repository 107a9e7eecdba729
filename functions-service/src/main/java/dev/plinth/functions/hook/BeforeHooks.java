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
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Runs before-hooks for the query engine. */
public final class BeforeHooks {
    private static final int MOST_UNDER_WAY = 1_024;

    private final String instance = UUID.randomUUID().toString();
    private final Bus bus;
    private final ScriptRuntime runtime;
    private final Procedures procedures;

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
        Script script = HookScripts.script(call.hook());
        List<Invocation> runs = call.subjects().stream()
                .map(subject -> HookScripts.invocation(script, subject).as(Invocation.Style.BEFORE_HOOK))
                .toList();
        try {
            return new HookContract.Edits(runtime.runEach(runs, new Joined(call.transaction()))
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

        Joined(HookContract.@Nullable Line transaction) {
            this.transaction = transaction;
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

            return bus.call(
                            HookContract.JOINED.instance(line.instance()),
                            new HookContract.JoinedCall(new HookContract.Line(instance, line.call()), call))
                    .await()
                    .value();
        }
    }
}
