package dev.plinth.query.write;

import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.HookEvent;
import dev.plinth.core.schema.Table;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The enabled hooks of every table, in the order in which they run. Immutable. */
public final class HookSet {
    private final Map<Long, List<HookDefinition>> byTable;

    public HookSet(List<HookDefinition> hooks) {
        this.byTable = hooks.stream()
                .sorted(Comparator.comparingInt(HookDefinition::priority).thenComparingInt(HookDefinition::id))
                .collect(Collectors.groupingBy(HookDefinition::tableId));
    }

    public List<HookDefinition> of(Table table, HookEvent event) {
        List<HookDefinition> all = byTable.get(table.id());
        return all == null
                ? List.of()
                : all.stream().filter(hook -> hook.event() == event).toList();
    }
}
