package dev.plinth.schema.edit;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.TableDefinition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The tables of a catalog while they are being edited, when they need not yet fit together. */
final class CatalogDraft {
    private final Catalog base;
    private final Map<Long, TableDefinition> tables = new LinkedHashMap<>();
    private long nextId;

    CatalogDraft(Catalog base) {
        this.base = base;
        this.nextId = base.nextId();
        base.definitions().forEach(this::put);
    }

    Catalog base() {
        return base;
    }

    long newId() {
        return nextId++;
    }

    void put(TableDefinition table) {
        tables.put(table.id(), table);
    }

    void remove(long id) {
        tables.remove(id);
    }

    Optional<TableDefinition> find(long id) {
        return Optional.ofNullable(tables.get(id));
    }

    TableDefinition get(long id) {
        return find(id).orElseThrow();
    }

    /** A table of the database, or a system table. */
    Optional<TableDefinition> find(String database, String name) {
        return tables.values().stream()
                .filter(table -> table.name().equals(name)
                        && (table.database().equals(database) || table.kind() == TableDefinition.Kind.SYSTEM))
                .findFirst();
    }

    /** Replaces the owner's relation that has the same id, or adds it. */
    void putRelation(long ownerId, Relation relation) {
        TableDefinition owner = get(ownerId);
        Map<Long, Relation> relations = new LinkedHashMap<>();
        owner.relations().forEach(existing -> relations.put(existing.id(), existing));
        relations.put(relation.id(), relation);
        put(owner.withFields(owner.columns(), List.copyOf(relations.values())));
    }

    Catalog toCatalog() {
        return new Catalog(base.version(), nextId, base.databases(), List.copyOf(tables.values()));
    }
}
