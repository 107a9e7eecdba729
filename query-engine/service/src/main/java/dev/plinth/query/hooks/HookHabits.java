package dev.plinth.query.hooks;

import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Table;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;

/**
 * What hooks are expected to do, so that a write can begin in the kind of transaction that they need. It is a guess from a
 * hook's text, and from what the hook has done before. If the guess is wrong, the write is undone and run again. Safe to
 * share between threads.
 */
final class HookHabits {
    private static final Pattern REACHES_OUT = Pattern.compile("\\bctx\\.(mail|files)\\b|\\b(db|fetch)\\b");
    private static final Pattern NAMES_DB = Pattern.compile("\\bdb\\b");
    private static final Pattern READS =
            Pattern.compile("\\.(getList|getOne|getFirst|aggregate|search|upsert|updateWhere|deleteWhere)\\(");
    private static final String SOURCE_MAP = "//# sourceMappingURL=";

    private volatile Map<Integer, Habit> byHook = Map.of();
    private volatile Set<Long> keptApart = Set.of();

    /** @param code the hash of the code that it is known for */
    private record Habit(int code, boolean reachesOut, AtomicBoolean reads) {}

    /** Takes the hooks that are enabled now. */
    synchronized void follow(List<HookDefinition> hooks) {
        Map<Integer, Habit> habits = new HashMap<>();
        Set<Long> apart = new HashSet<>();
        for (HookDefinition hook :
                hooks.stream().filter(HookDefinition::runsInWrite).toList()) {
            Habit known = byHook.get(hook.id());
            Habit habit = known != null && known.code() == hook.code().hashCode() ? known : guess(hook.code());
            habits.put(hook.id(), habit);
            if (hook.event().action() == Action.CREATE
                    && (habit.reachesOut() || habit.reads().get())) {
                apart.add(hook.tableId());
            }
        }
        byHook = habits;
        keptApart = apart;
    }

    /** Whether creates in the table are expected to need a transaction each. */
    boolean keepCreatesApart(Table table) {
        return keptApart.contains(table.id());
    }

    /** Whether it reads, or sets off a hook that does. */
    boolean reads(HookDefinition hook) {
        Habit habit = byHook.get(hook.id());
        return habit != null && habit.reads().get();
    }

    void noteRead(HookDefinition hook) {
        Habit habit = byHook.get(hook.id());
        if (habit != null) {
            habit.reads().set(true);
        }
    }

    private static Habit guess(String code) {
        int sourceMap = code.lastIndexOf(SOURCE_MAP);
        String program = sourceMap < 0 ? code : code.substring(0, sourceMap);
        boolean reads =
                NAMES_DB.matcher(program).find() && READS.matcher(program).find();
        return new Habit(code.hashCode(), REACHES_OUT.matcher(program).find(), new AtomicBoolean(reads));
    }
}
