package dev.plinth.query.write;

import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.HookEvent;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Table;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The enabled hooks of every table, in the order in which they run. Safe to share between threads. */
public final class HookSet {
    private final Map<Long, List<HookDefinition>> byTable;
    private final Predicate<HookDefinition> reads;

    /** @param reads whether a hook is expected to read through {@code ctx.db} */
    public HookSet(List<HookDefinition> hooks, Predicate<HookDefinition> reads) {
        this.reads = reads;
        this.byTable = hooks.stream()
                .sorted(Comparator.comparingInt(HookDefinition::priority).thenComparingInt(HookDefinition::id))
                .collect(Collectors.groupingBy(HookDefinition::tableId));
    }

    /** Those that the write waits for. */
    List<HookDefinition> inWrite(Table table, HookEvent event) {
        return of(table, hook -> hook.event() == event && hook.runsInWrite());
    }

    /** Those that run after the commit. */
    List<HookDefinition> queued(Table table, HookEvent event) {
        return of(table, hook -> hook.event() == event && !hook.runsInWrite());
    }

    /** Whether a hook is expected to read inside such a write, which must then be serializable. */
    public boolean reads(Table table, Action action) {
        return !of(table, hook -> hook.event().action() == action && hook.runsInWrite() && reads.test(hook))
                .isEmpty();
    }

    private List<HookDefinition> of(Table table, Predicate<HookDefinition> wanted) {
        List<HookDefinition> all = byTable.get(table.id());
        return all == null ? List.of() : all.stream().filter(wanted).toList();
    }
}
