package dev.plinth.schema.edit;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Catalog.OwnedRelation;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.settings.Limits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks that the changed tables, their fields and their relations fit together, so that they can be resolved. */
final class StructureCheck {
    private static final int MOST_COLUMNS = 1_000;
    private static final int GENERATED_TEXT_LENGTH = 15;

    private final CatalogDiff difference;
    private final Catalog catalog;
    private final Limits limits;
    private final boolean canEncrypt;

    StructureCheck(CatalogDiff difference, Limits limits, boolean canEncrypt) {
        this.difference = difference;
        this.catalog = difference.after();
        this.limits = limits;
        this.canEncrypt = canEncrypt;
    }

    void run() {
        difference.dropped().forEach(this::checkUnreferenced);
        checkTableNames();
        difference.changed().forEach(this::checkColumns);
        difference.changed().forEach(table -> table.relations().forEach(relation -> checkEnds(table, relation)));
        tablesWithChangedFields().stream().map(catalog::table).forEach(this::checkFields);
    }

    /** A relation gives fields to its junction and to its target too. */
    private Set<Long> tablesWithChangedFields() {
        Set<Long> ids = new LinkedHashSet<>();
        for (TableDefinition table : difference.changed()) {
            ids.add(table.id());
            for (Relation relation : table.relations()) {
                if (relation.storage() instanceof Relation.Junction) {
                    ids.add(relation.id());
                }
                ids.add(relation.targetId());
            }
        }
        return ids;
    }

    private void checkUnreferenced(TableDefinition dropped) {
        List<OwnedRelation> incoming = catalog.incoming(dropped.id());
        if (!incoming.isEmpty()) {
            OwnedRelation owned = incoming.getFirst();
            throw refusal("The table " + dropped.name() + " cannot be dropped while the relation "
                    + owned.owner().name() + "." + owned.relation().name() + " points at it. Remove that first");
        }
    }

    /** System tables are seen from every database, so their names are taken in all. */
    private void checkTableNames() {
        Map<String, List<TableName>> wanted = new HashMap<>();
        for (TableDefinition table : difference.changed()) {
            for (String name : namesOf(table)) {
                // Plinth's internal tables take the names that are reserved for it.
                if (table.kind() != TableDefinition.Kind.INTERNAL) {
                    NameCheck.table(name);
                }
                wanted.put(NameCheck.folded(name), new ArrayList<>());
            }
        }
        for (TableDefinition table : catalog.definitions()) {
            for (String name : namesOf(table)) {
                List<TableName> holders = wanted.get(NameCheck.folded(name));
                if (holders != null) {
                    holders.forEach(holder -> checkApart(holder, table.database()));
                    holders.add(new TableName(table.database(), name));
                }
            }
        }
    }

    private static void checkApart(TableName holder, String database) {
        if (holder.database().equals(database)
                || holder.database().equals(Database.SYSTEM)
                || database.equals(Database.SYSTEM)) {
            throw ErrorCode.CONFLICT.because("There is already a table \"" + holder.name()
                    + "\", and names must differ by more than letter case.");
        }
    }

    private static List<String> namesOf(TableDefinition table) {
        List<String> names = new ArrayList<>(List.of(table.name()));
        for (Relation relation : table.relations()) {
            if (relation.storage() instanceof Relation.Junction junction) {
                names.add(junction.table());
            }
        }
        return names;
    }

    private void checkColumns(TableDefinition table) {
        if (table.columns().size() + table.relations().size() > MOST_COLUMNS) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    table.name() + " has more than " + MOST_COLUMNS + " columns and relations.");
        }
        Optional<TableDefinition> before = difference.before().definition(table.id());
        if (before.filter(old -> !keyIds(old).equals(keyIds(table))).isPresent()) {
            throw refusal("The columns that form the key of " + table.name()
                    + " cannot be changed. They can be renamed and retyped; for another key, make a new table");
        }
        for (Column column : table.columns()) {
            if (before.filter(old -> old.columns().contains(column)).isEmpty()) {
                checkColumn(table.name() + "." + column.name(), column);
            }
        }
    }

    private void checkColumn(String name, Column column) {
        if (column.primary() && (!column.kind().isOrdered() || column.encrypted())) {
            throw refusal(name + " cannot be part of the key: it is encrypted, or its values have no order");
        }
        if (column.encrypted() && (!canEncrypt || column.origin() != Column.Origin.GIVEN)) {
            throw refusal(name + " cannot be encrypted: "
                    + (canEncrypt ? "Plinth makes its values" : "set ENCRYPTION_KEY first"));
        }
        if (column.origin() == Column.Origin.GENERATED
                && requireNonNullElse(column.options().length(), GENERATED_TEXT_LENGTH) < GENERATED_TEXT_LENGTH) {
            throw refusal(
                    name + " is too short for generated text, which has " + GENERATED_TEXT_LENGTH + " characters");
        }
        if (requireNonNullElse(column.options().dimensions(), 0) > limits.vectorDimensions()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    name + " has more than " + limits.vectorDimensions() + " dimensions (MAX_VECTOR_DIMENSIONS).");
        }
    }

    private void checkEnds(TableDefinition table, Relation relation) {
        String name = "The relation " + table.name() + "." + relation.name();
        TableDefinition target = catalog.definition(relation.targetId()).orElseThrow();
        if (target.key().size() != 1
                || (relation.storage() instanceof Relation.Junction
                        && table.key().size() != 1)) {
            throw refusal(
                    name + " needs a key of one column in " + (target.key().size() != 1 ? target : table).name());
        }
    }

    private void checkFields(Table table) {
        Set<String> taken = new HashSet<>();
        Stream<String> links = table.links().stream()
                .filter(link -> !(link instanceof Link.Reference reference
                        && reference.join().from().name().equals(link.name())))
                .map(Link::name);
        Stream.concat(table.columns().stream().map(Column::name), links).forEach(name -> {
            NameCheck.field(table.name(), name);
            if (!taken.add(NameCheck.folded(name))) {
                throw refusal(
                        table.name() + " has two fields called \"" + name
                                + "\". Columns, relations, their foreign key columns and inverse sides must differ by more than letter case");
            }
        });
        if (table.links().stream().map(Link::name).distinct().count()
                < table.links().size()) {
            throw refusal(table.name() + " has two relations of the same name");
        }
        Stream.concat(table.links().stream(), table.dependents().stream()).forEach(link -> checkKeyColumn(table, link));
    }

    private void checkKeyColumn(Table table, Link link) {
        if (link instanceof Link.Referrers referrers) {
            checkKeyType(
                    catalog.target(link).name() + "." + link.relation().name(),
                    referrers.join().to(),
                    referrers.join().from());
        } else if (link instanceof Link.Reference reference
                && table.definition().kind() != TableDefinition.Kind.JUNCTION) {
            Column column = reference.join().from();
            checkKeyType(
                    table.name() + "." + link.name(), column, reference.join().to());
            if (wasKeptInAnother(table, link, column)) {
                throw refusal("The relation " + table.name() + "." + link.name() + " is kept in the column \""
                        + column.name() + "\", which cannot be dropped or declared anew while it is");
            }
        }
    }

    /** Whether the relation was kept in another column of the same name. */
    private boolean wasKeptInAnother(Table table, Link link, Column column) {
        return difference.before().findTable(table.id()).stream()
                .flatMap(old -> old.links().stream())
                .anyMatch(old -> old instanceof Link.Reference was
                        && was.relation().id() == link.relation().id()
                        && was.join().from().name().equals(column.name())
                        && was.join().from().id() != column.id());
    }

    private static void checkKeyType(String relation, Column column, Column key) {
        if (column.kind() != key.kind() || column.encrypted()) {
            throw refusal("The relation " + relation + " is kept in the column \"" + column.name()
                    + "\", which must be unencrypted and of type " + key.type().apiName()
                    + " like the key that it refers to");
        }
    }

    private static Set<Long> keyIds(TableDefinition table) {
        return table.key().stream().map(Column::id).collect(Collectors.toSet());
    }

    private static PlinthException refusal(String message) {
        return ErrorCode.INVALID_SCHEMA.because(message + ".");
    }
}
