package dev.plinth.schema.edit;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableDefinition;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The definitions that differ between two catalogs, matched by id.
 *
 * @param changed new or changed, as they are after
 * @param dropped as they were before
 */
public record CatalogDiff(Catalog before, Catalog after, List<TableDefinition> changed, List<TableDefinition> dropped) {
    public static CatalogDiff between(Catalog before, Catalog after) {
        return new CatalogDiff(
                before,
                after,
                after.definitions().stream()
                        .filter(table -> !before.definition(table.id()).equals(Optional.of(table)))
                        .toList(),
                before.definitions().stream()
                        .filter(table -> after.definition(table.id()).isEmpty())
                        .toList());
    }

    /** Whether anything that was there is gone or different, so that a rule or view of any table may be affected. */
    boolean mayBreakReferences() {
        return !dropped.isEmpty()
                || changed.stream()
                        .anyMatch(table -> before.definition(table.id())
                                .filter(old -> !old.name().equals(table.name())
                                        || !Set.copyOf(table.columns()).containsAll(old.columns())
                                        || !Set.copyOf(table.relations()).containsAll(old.relations()))
                                .isPresent());
    }
}
