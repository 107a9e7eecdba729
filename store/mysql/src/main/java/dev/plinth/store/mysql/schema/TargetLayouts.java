package dev.plinth.store.mysql.schema;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.schema.TableName;
import dev.plinth.store.schema.TableLayout;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the tables of the plan under way are to become. */
final class TargetLayouts {
    private final Map<TableName, TableLayout> layouts = new LinkedHashMap<>();

    void replace(List<TableLayout> tables) {
        layouts.clear();
        tables.forEach(table -> layouts.put(table.name(), table));
    }

    Collection<TableLayout> all() {
        return layouts.values();
    }

    /** @param name as it is after the plan's renames */
    TableLayout of(TableName name) {
        return requireNonNull(layouts.get(name), "The table was not announced");
    }
}
