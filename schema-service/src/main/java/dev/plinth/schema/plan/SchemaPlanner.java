package dev.plinth.schema.plan;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableName;
import dev.plinth.schema.edit.CatalogDiff;
import dev.plinth.schema.plan.SchemaPlan.Loss;
import dev.plinth.schema.plan.SchemaPlan.Planned;
import dev.plinth.schema.plan.TableDiff.Phased;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The one diff: it compares tables by id, and only those that a change can touch. A pure function. */
public final class SchemaPlanner {
    private final Catalog before;
    private final Catalog after;
    private final List<Phased> steps = new ArrayList<>();
    private final List<Loss> losses = new ArrayList<>();
    private final List<TableLayout> layouts = new ArrayList<>();
    private final List<TableName> locked = new ArrayList<>();

    private SchemaPlanner(Catalog before, Catalog after) {
        this.before = before;
        this.after = after;
    }

    public static SchemaPlan plan(Catalog before, Catalog wanted) {
        CatalogDiff difference = CatalogDiff.between(before, wanted);
        if (difference.changed().isEmpty()
                && difference.dropped().isEmpty()
                && before.databases().equals(wanted.databases())) {
            return new SchemaPlan(before, before, List.of(), List.of(), List.of(), List.of());
        }
        return new SchemaPlanner(before, wanted).plan(touched(difference));
    }

    /** A foreign key column takes its type from the key that it refers to, so it changes when that does. */
    private static Set<Long> touched(CatalogDiff difference) {
        Set<Long> touched = new TreeSet<>();
        difference.dropped().forEach(table -> touched.add(table.id()));
        for (TableDefinition table : difference.changed()) {
            touched.add(table.id());
            if (difference
                    .before()
                    .definition(table.id())
                    .filter(old -> !old.key().equals(table.key()))
                    .isPresent()) {
                difference
                        .after()
                        .incoming(table.id())
                        .forEach(owned -> touched.add(owned.owner().id()));
            }
        }
        return touched;
    }

    private SchemaPlan plan(Set<Long> touched) {
        touched.forEach(this::compare);
        List<Planned> ordered = new ArrayList<>();
        databasesOnlyIn(after, before).forEach(name -> ordered.add(Planned.of(new SchemaStep.CreateDatabase(name))));
        steps.stream()
                .sorted(Comparator.comparing(Phased::phase))
                .map(Phased::planned)
                .forEach(ordered::add);
        databasesOnlyIn(before, after).forEach(name -> ordered.add(Planned.of(new SchemaStep.DropDatabase(name))));
        long version = before.version() + 1;
        List<TableDefinition> revised = after.definitions().stream()
                .map(table -> touched.contains(table.id()) ? table.withRevision(version) : table)
                .toList();
        return new SchemaPlan(
                before,
                new Catalog(version, after.nextId(), after.databases(), revised),
                layouts,
                locked,
                ordered,
                losses);
    }

    private void compare(long tableId) {
        TableDefinition definition =
                after.definition(tableId).or(() -> before.definition(tableId)).orElseThrow();
        Map<Long, TableLayout> added = TableLayouts.of(after, tableId);
        List<TableLayout> wanted = List.copyOf(added.values());
        TableDiff diff =
                new TableDiff(name -> after.find(name.database(), name.name()).isPresent());
        List<TableName> altered = new ArrayList<>();
        for (TableLayout old : TableLayouts.of(before, tableId).values()) {
            int stepsBefore = diff.steps().size();
            TableLayout layout = added.remove(old.id());
            if (layout == null) {
                diff.drop(old, old.id() == tableId ? Loss.Kind.TABLE : Loss.Kind.RELATION);
            } else {
                diff.change(old, layout);
            }
            if (diff.steps().size() > stepsBefore) {
                altered.add(old.name());
            }
        }
        added.values().forEach(diff::create);
        if (definition.kind() != TableDefinition.Kind.ADOPTED) {
            steps.addAll(diff.steps());
            losses.addAll(diff.losses());
            locked.addAll(altered);
            layouts.addAll(wanted);
        } else if (before.definition(tableId).isPresent()) {
            diff.steps()
                    .forEach(step ->
                            requireNoAlteration(definition, step.planned().step()));
        }
    }

    /** To drop a part of an adopted table is to stop serving it. */
    private static void requireNoAlteration(TableDefinition table, SchemaStep step) {
        if (!(step instanceof SchemaStep.DropTable
                || step instanceof SchemaStep.DropColumn
                || step instanceof SchemaStep.DropIndex
                || step instanceof SchemaStep.DropForeignKey)) {
            throw ErrorCode.UNSUPPORTED.because(
                    table.name() + " is adopted, and Plinth does not alter it, so it cannot " + StepText.describe(step)
                            + ". Change it in the database, delete its definition here, and adopt it again.");
        }
    }

    /** The default database is there before Plinth is. */
    private static List<String> databasesOnlyIn(Catalog catalog, Catalog other) {
        return catalog.databases().stream()
                .map(Database::name)
                .filter(name ->
                        !name.equals(Database.DEFAULT) && other.database(name).isEmpty())
                .toList();
    }
}
