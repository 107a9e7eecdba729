package dev.plinth.gateway.visibility;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.access.Access;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What one caller may know of one database. The GraphQL schema and the OpenAPI document are both made from it, so
 * neither can name a table or a field that is closed to its reader. It grants nothing: the engine applies every rule.
 *
 * @param tables by id: those that the database serves, by name, then those that only a relation leads to
 */
public record VisibleSchema(Map<Long, VisibleTable> tables) {
    public static VisibleSchema of(Access access, String database) {
        Catalog catalog = access.catalog();
        Deque<Table> waiting = new ArrayDeque<>();
        catalog.definitions().stream()
                .filter(definition -> isServed(catalog, database, definition))
                .sorted(Comparator.comparing(TableDefinition::name))
                .forEach(definition -> waiting.add(catalog.table(definition.id())));
        Map<Long, VisibleTable> tables = new LinkedHashMap<>();
        while (!waiting.isEmpty()) {
            Table table = waiting.remove();
            if (!tables.containsKey(table.id())) {
                VisibleTable.of(access, table, isServed(catalog, database, table.definition()))
                        .ifPresent(visible -> {
                            tables.put(table.id(), visible);
                            visible.expandable().forEach(link -> waiting.add(catalog.target(link)));
                        });
            }
        }
        return new VisibleSchema(Collections.unmodifiableMap(tables));
    }

    public List<VisibleTable> served() {
        return tables.values().stream().filter(VisibleTable::served).toList();
    }

    /** @param link one that {@link VisibleTable#expandable()} lists */
    public VisibleTable target(Link link) {
        return requireNonNull(tables.get(link.targetId()));
    }

    private static boolean isServed(Catalog catalog, String database, TableDefinition definition) {
        return definition.database().equals(database)
                || (definition.database().equals(Database.SYSTEM)
                        && catalog.find(database, definition.name())
                                .filter(found -> found.id() == definition.id())
                                .isPresent());
    }
}
