package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.EnabledScripts;
import dev.plinth.core.client.ScriptCodes;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Table;
import dev.plinth.query.write.HookSet;
import dev.plinth.query.write.Hooks;
import dev.plinth.query.write.WriteSession;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** Reaches hooks where they run, in the functions service. */
public final class BusHooks implements Hooks {

    /** Time to wait for a script process, and to start one. */
    private static final Duration MARGIN = Duration.ofSeconds(45);

    private static final Duration LONGEST_CALL = Duration.ofMinutes(10);

    private final Bus bus;
    private final JoinedCalls joined;
    private final HookHabits habits = new HookHabits();
    private final EnabledScripts<HookDefinition, HookSet> definitions;

    public BusHooks(Bus bus, JoinedCalls joined) {
        this.bus = bus;
        this.joined = joined;
        this.definitions = new EnabledScripts<>(bus, HookDefinition.TABLE, HookDefinition[].class, hooks -> {
            habits.follow(hooks);
            return new HookSet(hooks, habits::reads);
        });
    }

    Future<?> start() {
        return definitions.listen();
    }

    @Override
    public HookSet current() {
        return definitions.current().await();
    }

    @Override
    public void forget() {
        definitions.forget();
    }

    @Override
    public boolean keepCreatesApart(Table table) {
        return habits.keepCreatesApart(table);
    }

    @Override
    public List<HookContract.Edit> run(
            WriteSession session, Access access, HookDefinition hook, List<HookContract.Subject> subjects) {
        Duration longest = MARGIN.plusMillis((long) hook.timeoutMs() * subjects.size());
        Endpoint<HookContract.Call, HookContract.Edits> endpoint =
                HookContract.BEFORE.waiting(Collections.min(List.of(longest, LONGEST_CALL)));
        boolean shared = session.nesting().shared();
        try {
            return joined.serve(
                            call -> joined.carryOut(session, session::inside, access, call),
                            line -> ScriptCodes.send(
                                    hook.code(),
                                    code -> bus.call(
                                            endpoint,
                                            new HookContract.Call(
                                                    hook.withCode(code), subjects, shared ? null : line))))
                    .edits();
        } catch (PlinthException refusal) {
            throw naming(hook, refusal);
        } finally {
            if (session.attempt().needsSerializable()) {
                habits.noteRead(hook);
            }
        }
    }

    /** A refusal that came through a hook says so, since the client never asked for what was refused. */
    private static PlinthException naming(HookDefinition hook, PlinthException refusal) {
        boolean isHooksOwn = refusal.code() == ErrorCode.SCRIPT_REFUSED || refusal.code() == ErrorCode.SCRIPT_FAILED;
        return isHooksOwn || refusal.details().has("hook") ? refusal : refusal.with("hook", hook.name());
    }
}
