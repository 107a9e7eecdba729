package dev.plinth.functions.hook;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.ScriptCodes;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.functions.runtime.HostAccess;
import dev.plinth.functions.runtime.JoinedAccess;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.util.List;

/** Runs the hooks that a write waits for, which are before-hooks and those {@code inTransaction}, for the query engine. */
public final class BeforeHooks {
    private static final int MOST_UNDER_WAY = 1_024;

    private final Bus bus;
    private final ScriptRuntime runtime;
    private final Procedures procedures;
    private final ScriptCodes codes = new ScriptCodes();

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
        return bus.serve(HookContract.BEFORE, call -> procedures.run(() -> run(call)));
    }

    private HookContract.Edits run(HookContract.Call call) {
        Script script = HookScripts.script(
                call.hook().withCode(codes.receive(call.hook().code())));
        List<Invocation> runs = call.subjects().stream()
                .map(subject -> HookScripts.invocation(script, subject).as(Invocation.Style.BEFORE_HOOK))
                .toList();
        JoinedAccess own = call.transaction() == null ? null : new JoinedAccess(bus, call.transaction());
        try {
            ArrayNode edits = own == null ? runtime.runEach(runs, new SharedCommit()) : runJoined(runs, own);

            return new HookContract.Edits(edits.valueStream()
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

    /** A refused write may quote a secret, which only this service can mask. So it is thrown from here. */
    private ArrayNode runJoined(List<Invocation> runs, JoinedAccess access) {
        ArrayNode edits;
        try {
            edits = runtime.runEach(runs, access);
        } catch (PlinthException failure) {
            throw failure.code() == ErrorCode.SCRIPT_REFUSED
                    ? failure
                    : access.refusedWrite().map(runtime::masked).orElse(failure);
        }
        access.refusedWrite().map(runtime::masked).or(access::objection).ifPresent(refusal -> {
            throw refusal;
        });
        return edits;
    }

    /** Unrelated writes share the transaction, so the script may not leave its process. */
    private static final class SharedCommit implements HostAccess {
        @Override
        public int depth() {
            return 0;
        }

        @Override
        public void leavingProcess() {
            throw new NeedsOwnTransaction();
        }

        @Override
        public JsonNode carryOut(DataCall call) {
            throw new NeedsOwnTransaction();
        }
    }
}
