package dev.plinth.core.schema;

import dev.plinth.core.schema.Catalog.OwnedRelation;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Relation.OnDelete;
import java.util.ArrayList;
import java.util.List;

/** Works out the foreign key columns, links and junction tables that relations imply. */
final class TableResolver {
    /** The ids of a junction's two columns; they need only differ within it. */
    private static final long SOURCE_COLUMN = 1;

    private static final long TARGET_COLUMN = 2;

    private final Catalog catalog;

    TableResolver(Catalog catalog) {
        this.catalog = catalog;
    }

    Table table(TableDefinition definition) {
        List<Column> columns = new ArrayList<>(definition.columns());
        List<Link> links = new ArrayList<>();
        List<Link> dependents = new ArrayList<>();
        for (Relation relation : definition.relations()) {
            Link link = forward(new OwnedRelation(definition, relation));
            links.add(link);
            if (!(link instanceof Link.Reference reference)) {
                dependents.add(link);
            } else if (!columns.contains(reference.join().from())) {
                columns.add(reference.join().from());
            }
        }
        for (OwnedRelation owned : catalog.incoming(definition.id())) {
            Link link = backward(owned);
            dependents.add(link);
            if (owned.relation().inverse() != null) {
                links.add(link);
            }
        }
        return new Table(definition, columns, links, dependents);
    }

    /** Its two links are named as its columns are. */
    Table junction(OwnedRelation owned) {
        Relation relation = owned.relation();
        Link.Through through = (Link.Through) forward(owned);
        Column source = through.near().to();
        Column target = through.far().from();
        TableDefinition definition = TableDefinition.derived(
                relation.id(),
                owned.owner().revision(),
                through.near().target(),
                TableDefinition.Kind.JUNCTION,
                List.of(source, target));
        Join toOwner = reversed(through.near(), owned.owner().tableName());
        List<Link> links = List.of(
                new Link.Reference(source.name(), owned.owner().id(), relation, toOwner, OnDelete.CASCADE),
                new Link.Reference(target.name(), relation.targetId(), relation, through.far(), OnDelete.CASCADE));
        return new Table(definition, definition.columns(), links, List.of());
    }

    private Link forward(OwnedRelation owned) {
        TableDefinition owner = owned.owner();
        Relation relation = owned.relation();
        TableDefinition target = catalog.definition(relation.targetId()).orElseThrow();
        Column targetKey = target.key().getFirst();
        return switch (relation.storage()) {
            case Relation.ForeignKey storage -> {
                Column column = owner.column(storage.column())
                        .orElseGet(() ->
                                targetKey.referredToBy(relation.id(), storage.column(), storage.nullable(), false));
                Join join = new Join(column, target.tableName(), targetKey);
                yield new Link.Reference(relation.name(), target.id(), relation, join, storage.onDelete());
            }
            case Relation.Junction storage -> {
                Column ownerKey = owner.key().getFirst();
                Column source = ownerKey.referredToBy(SOURCE_COLUMN, storage.sourceColumn(), false, true);
                Column other = targetKey.referredToBy(TARGET_COLUMN, storage.targetColumn(), false, true);
                Join near = new Join(ownerKey, new TableName(owner.database(), storage.table()), source);
                Join far = new Join(other, target.tableName(), targetKey);
                yield new Link.Through(relation.name(), target.id(), relation, near, far, true);
            }
        };
    }

    private Link backward(OwnedRelation owned) {
        TableDefinition owner = owned.owner();
        Relation relation = owned.relation();
        String name = relation.inverse() != null ? relation.inverse().name() : owner.name() + "." + relation.name();
        Link forward = forward(owned);
        if (relation.storage() instanceof Relation.ForeignKey storage) {
            Join join = reversed(((Link.Reference) forward).join(), owner.tableName());
            return new Link.Referrers(name, owner.id(), relation, join, storage.onDelete(), !storage.unique());
        }
        Link.Through through = (Link.Through) forward;
        Join near = reversed(through.far(), through.near().target());
        return new Link.Through(name, owner.id(), relation, near, reversed(through.near(), owner.tableName()), false);
    }

    private static Join reversed(Join join, TableName origin) {
        return new Join(join.to(), origin, join.from());
    }
}
