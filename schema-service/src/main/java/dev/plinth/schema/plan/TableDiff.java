package dev.plinth.schema.plan;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.schema.plan.SchemaPlan.Loss;
import dev.plinth.schema.plan.SchemaPlan.Obstacle;
import dev.plinth.schema.plan.SchemaPlan.Planned;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.Conversion;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The steps from one layout of a table to another, each filed under the phase in which it must run. */
final class TableDiff {
    /** Names are given up before they are taken, and constraints come off first and go on last. */
    enum Phase {
        DROP_FOREIGN_KEYS,
        DROP,
        RENAME_ASIDE,
        RENAME_TABLES,
        RENAME_COLUMNS,
        BUILD,
        CONSTRAIN,
        ADD_FOREIGN_KEYS
    }

    record Phased(Phase phase, Planned planned) {}

    private final List<Phased> steps = new ArrayList<>();
    private final List<Loss> losses = new ArrayList<>();
    private final Predicate<TableName> isWanted;

    /** @param isWanted whether some table has a name after the change */
    TableDiff(Predicate<TableName> isWanted) {
        this.isWanted = isWanted;
    }

    List<Phased> steps() {
        return steps;
    }

    List<Loss> losses() {
        return losses;
    }

    void create(TableLayout table) {
        add(Phase.BUILD, new SchemaStep.CreateTable(table));
        table.indexes().forEach(index -> add(Phase.CONSTRAIN, new SchemaStep.AddIndex(table.name(), index)));
        table.foreignKeys()
                .forEach(key -> add(Phase.ADD_FOREIGN_KEYS, new SchemaStep.AddForeignKey(table.name(), key)));
        if (table.singleRecord()) {
            add(Phase.CONSTRAIN, new SchemaStep.HoldOneRow(table.name(), table.id()));
        }
    }

    void drop(TableLayout table, Loss.Kind kind) {
        table.foreignKeys()
                .forEach(key -> add(Phase.DROP_FOREIGN_KEYS, new SchemaStep.DropForeignKey(table.name(), key)));
        add(Phase.DROP, new SchemaStep.DropTable(table.name()));
        losses.add(new Loss(kind, table.name(), null));
    }

    void change(TableLayout before, TableLayout after) {
        changeName(before, after);
        changeIndexes(before, after);
        changeForeignKeys(before, after);
        changeColumns(before, after);
        if (before.singleRecord() && !after.singleRecord()) {
            add(Phase.DROP, new SchemaStep.AllowManyRows(before.name(), before.id()));
        } else if (after.singleRecord() && !before.singleRecord()) {
            add(
                    Phase.CONSTRAIN,
                    new SchemaStep.HoldOneRow(after.name(), after.id()),
                    new Obstacle(new AffectedRows.All(after.name()), "where a single-record table holds one", 1));
        }
    }

    /** A name that another wants, as in a swap, is given up first for a spare one. */
    private void changeName(TableLayout before, TableLayout after) {
        TableName from = before.name();
        if (from.equals(after.name())) {
            return;
        }
        if (isWanted.test(from)) {
            add(Phase.RENAME_ASIDE, new SchemaStep.RenameTable(from, spareName(before.id())));
            from = new TableName(from.database(), spareName(before.id()));
        }
        add(Phase.RENAME_TABLES, new SchemaStep.RenameTable(from, after.name().name()));
    }

    private void changeColumns(TableLayout before, TableLayout after) {
        Map<Long, Column> added = new LinkedHashMap<>();
        after.columns().forEach(column -> added.put(column.id(), column));
        for (Column old : before.columns()) {
            Column column = added.remove(old.id());
            if (column == null) {
                boolean reference = before.foreignKeys().stream()
                        .anyMatch(key -> key.join().from().equals(old));
                add(Phase.DROP, new SchemaStep.DropColumn(before.name(), old.name()));
                losses.add(new Loss(reference ? Loss.Kind.RELATION : Loss.Kind.COLUMN, before.name(), old.name()));
            } else {
                renameColumn(before, after, old, column.name());
                alterColumn(before, after, old, column);
            }
        }
        added.values().forEach(column -> addColumn(after.name(), column));
    }

    private void renameColumn(TableLayout before, TableLayout after, Column old, String name) {
        String from = old.name();
        if (from.equals(name)) {
            return;
        }
        if (after.columns().stream().anyMatch(column -> column.name().equals(old.name()))) {
            // While the table still has its old name.
            add(Phase.DROP, new SchemaStep.RenameColumn(before.name(), from, spareName(old.id())));
            from = spareName(old.id());
        }
        add(Phase.RENAME_COLUMNS, new SchemaStep.RenameColumn(after.name(), from, name));
    }

    private void addColumn(TableName table, Column column) {
        boolean filled =
                column.origin() != Column.Origin.GIVEN || (column.defaultValue() != null && !column.encrypted());
        SchemaStep step = new SchemaStep.AddColumn(table, column);
        if (column.nullable() || filled) {
            add(Phase.BUILD, step);
        } else {
            add(
                    Phase.BUILD,
                    step,
                    Obstacle.of(
                            new AffectedRows.All(table),
                            "that would have no value for the required \"" + column.name()
                                    + "\"; give it a defaultValue, or add it as nullable first"));
        }
    }

    private void alterColumn(TableLayout before, TableLayout after, Column old, Column column) {
        if (stored(old).equals(stored(column))) {
            return;
        }
        List<Obstacle> obstacles = new ArrayList<>();
        if (!Widening.keepsEveryValue(old, column)) {
            Conversion conversion = new Conversion(old, column);
            String problem = old.encrypted() || column.encrypted()
                    ? "with a value for \"" + column.name()
                            + "\", which must be empty for its encryption or its encrypted type to change"
                    : "with a value for \"" + column.name() + "\" that does not fit its new type or options";
            obstacles.add(Obstacle.of(new AffectedRows.Unfit(after.name(), conversion), problem));
            if (old.encrypted() == column.encrypted()) {
                losses.add(new Loss(Loss.Kind.NARROWING, before.name(), old.name()));
            }
        }
        if (old.nullable() && !column.nullable()) {
            obstacles.add(Obstacle.of(
                    new AffectedRows.WithoutValue(after.name(), column.name()),
                    "with no value for \"" + column.name() + "\", which would be required"));
        }
        steps.add(
                new Phased(Phase.BUILD, new Planned(new SchemaStep.AlterColumn(after.name(), old, column), obstacles)));
    }

    private void changeIndexes(TableLayout before, TableLayout after) {
        for (IndexLayout index : without(before.indexes(), after.indexes(), TableDiff::stored)) {
            add(Phase.DROP, new SchemaStep.DropIndex(before.name(), index));
        }
        for (IndexLayout index : without(after.indexes(), before.indexes(), TableDiff::stored)) {
            List<String> columns = index.columns().stream().map(Column::name).toList();
            Obstacle duplicates = Obstacle.of(
                    new AffectedRows.Duplicated(after.name(), columns),
                    "with a duplicated " + String.join(" and ", columns) + ", which would be unique");
            steps.add(new Phased(
                    Phase.CONSTRAIN,
                    new Planned(
                            new SchemaStep.AddIndex(after.name(), index),
                            index.unique() ? List.of(duplicates) : List.of())));
        }
    }

    private void changeForeignKeys(TableLayout before, TableLayout after) {
        for (ForeignKeyLayout key : without(before.foreignKeys(), after.foreignKeys(), TableDiff::stored)) {
            add(Phase.DROP_FOREIGN_KEYS, new SchemaStep.DropForeignKey(before.name(), key));
        }
        for (ForeignKeyLayout key : without(after.foreignKeys(), before.foreignKeys(), TableDiff::stored)) {
            Join join = key.join();
            add(
                    Phase.ADD_FOREIGN_KEYS,
                    new SchemaStep.AddForeignKey(after.name(), key),
                    Obstacle.of(
                            new AffectedRows.Orphaned(after.name(), join),
                            "with a \"" + join.from().name() + "\" that is no record of "
                                    + join.target().name()));
        }
    }

    private void add(Phase phase, SchemaStep step, Obstacle... obstacles) {
        steps.add(new Phased(phase, Planned.of(step, obstacles)));
    }

    private static <T> List<T> without(List<T> these, List<T> others, Function<T, List<?>> identity) {
        Set<List<?>> known = others.stream().map(identity).collect(Collectors.toSet());
        return these.stream()
                .filter(item -> !known.contains(identity.apply(item)))
                .toList();
    }

    /** What of a column bears on its stored values. */
    private static List<?> stored(Column column) {
        return List.of(
                column.type(),
                column.origin(),
                column.nullable(),
                column.encrypted(),
                String.valueOf(column.defaultValue()),
                column.kind() == ValueKind.VECTOR
                        ? ColumnOptions.ofVector(column.options().dimensions(), null)
                        : column.options());
    }

    private static List<?> stored(IndexLayout index) {
        return List.of(
                index.tag(),
                index.unique(),
                index.columns().stream()
                        .map(column -> List.of(column.id(), column.kind(), column.nullable()))
                        .toList());
    }

    private static List<?> stored(ForeignKeyLayout key) {
        return List.of(
                key.tag(),
                key.targetId(),
                key.onDelete(),
                key.join().from().kind(),
                key.join().to().kind());
    }

    private static String spareName(long id) {
        return "plinth_renaming_" + id;
    }
}
