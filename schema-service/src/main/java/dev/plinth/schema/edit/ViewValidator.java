package dev.plinth.schema.edit;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.View;
import dev.plinth.core.settings.Limits;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Tries a view against a catalog, as an admin and without reading a row. */
record ViewValidator(SqlViews sqlViews, Limits limits) {
    /** Why the view would not work. The code is {@code UNKNOWN_FIELD} when it names something that is missing. */
    Optional<PlinthException> problem(Catalog catalog, Table table, View view) {
        try {
            switch (view) {
                case View.Sql sql -> sqlViews.describe(parse(catalog, table.database(), sql));
                case View.Saved saved -> {
                    asAdmin(catalog).filter(table, Filters.parse(saved.filter(), limits));
                    SortKey.parse(saved.sort()).forEach(key -> ReferenceCheck.requirePath(table, catalog, key.path()));
                }
            }
            return Optional.empty();
        } catch (PlinthException refusal) {
            if (refusal.code().status() >= ErrorCode.INTERNAL.status()) {
                throw refusal;
            }
            return Optional.of(refusal);
        }
    }

    /** None when the view does not work. */
    List<String> resultColumns(Catalog catalog, Table table, View.Sql view) {
        return problem(catalog, table, view).isPresent()
                ? List.of()
                : sqlViews.describe(parse(catalog, table.database(), view)).stream()
                        .map(Column::name)
                        .toList();
    }

    SqlView parse(Catalog catalog, String database, View.Sql view) {
        return SqlView.of(asAdmin(catalog), database.equals(Database.SYSTEM) ? Database.DEFAULT : database, view.sql());
    }

    private Access asAdmin(Catalog catalog) {
        return new Access(catalog, new Caller.Anonymous(), limits, Instant.EPOCH).unrestricted();
    }
}
