package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.EnabledScripts;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.HookDefinition;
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
        HookContract.Line outer = session.nesting().outer();
        Duration longest = MARGIN.plusMillis((long) hook.timeoutMs() * subjects.size());
        Endpoint<HookContract.Call, HookContract.Edits> endpoint = (outer == null
                        ? HookContract.BEFORE
                        : HookContract.BEFORE.instance(outer.instance()))
                .waiting(Collections.min(List.of(longest, LONGEST_CALL)));
        try {
            return joined.serve(
                            asked -> joined.carryOut(session, () -> session.inside(asked.from()), access, asked.call()),
                            line -> bus.call(
                                    endpoint,
                                    new HookContract.Call(
                                            hook,
                                            subjects,
                                            session.nesting().shared() ? null : line,
                                            outer == null ? null : outer.call())))
                    .edits();
        } finally {
            if (session.attempt().needsSerializable()) {
                habits.noteRead(hook);
            }
        }
    }
}
