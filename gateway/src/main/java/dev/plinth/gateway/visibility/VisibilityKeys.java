package dev.plinth.gateway.visibility;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import java.util.ArrayList;
import java.util.List;

/** Computes callers' keys, at a cost that grows only with the columns that have rules. Belongs to one verticle. */
public final class VisibilityKeys {
    private long version = -1;
    private List<RuledColumn> ruled = List.of();

    private record RuledColumn(long tableId, Column column) {}

    public VisibilityKey of(Access access, String database) {
        Catalog catalog = access.catalog();
        catalog.requireDatabase(database);
        if (access.caller().privileged()) {
            return new VisibilityKey(catalog.version(), database, true, null, List.of());
        }
        List<Boolean> openings = new ArrayList<>();
        for (RuledColumn each : ruledColumns(catalog)) {
            Table table = catalog.table(each.tableId());
            openings.add(VisibleTable.possible(access.fields(table).readable(each.column())));
            openings.add(VisibleTable.mayWrite(access, table, each.column()));
        }
        String role = access.caller() instanceof Caller.Account account
                ? account.role().orElse(null)
                : null;
        return new VisibilityKey(catalog.version(), database, false, role, openings);
    }

    private List<RuledColumn> ruledColumns(Catalog catalog) {
        if (catalog.version() != version) {
            version = catalog.version();
            ruled = catalog.definitions().stream()
                    .flatMap(definition -> definition.columns().stream()
                            .filter(column -> column.readRule() != null || column.writeRule() != null)
                            .map(column -> new RuledColumn(definition.id(), column)))
                    .toList();
        }
        return ruled;
    }
}
