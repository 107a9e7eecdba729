package dev.plinth.store;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Output;
import dev.plinth.store.read.Select;
import dev.plinth.store.view.SqlView;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The tables that a statement or a transaction names, and so may have to wait for.
 *
 * @param tables empty when they are not known beforehand
 */
public record TableUse(Set<TableName> tables, boolean writes) {
    public static final TableUse ANY_READ = new TableUse(Set.of(), false);
    public static final TableUse ANY_WRITE = new TableUse(Set.of(), true);

    public static TableUse writing(Table table) {
        return new TableUse(Set.of(table.tableName()), true);
    }

    public static TableUse of(Table table, Condition where) {
        return new TableUse(named(table, where), false);
    }

    public static TableUse of(Select select) {
        Set<TableName> tables = named(select.table(), select.where());
        select.order().forEach(order -> add(tables, order.path().steps()));
        for (Output output : select.outputs()) {
            switch (output) {
                case Output.Value value -> add(tables, value.path().steps());
                case Output.Holds holds -> {
                    add(tables, holds.steps());
                    add(tables, holds.condition());
                }
            }
        }
        return new TableUse(tables, false);
    }

    public static TableUse of(Aggregation aggregation) {
        Set<TableName> tables = named(aggregation.table(), aggregation.where());
        aggregation.groups().forEach(group -> add(tables, group.path().steps()));
        for (Aggregation.Measure measure : aggregation.measures()) {
            ColumnPath path = measure.path();
            add(tables, path == null ? List.of() : path.steps());
        }
        return new TableUse(tables, false);
    }

    public static TableUse of(SqlView view) {
        Set<TableName> tables = new HashSet<>();
        view.sources().forEach(source -> tables.addAll(named(source.table(), source.rows())));
        return new TableUse(tables, false);
    }

    /** Whether a locked table that holds up the other would hold up this too. */
    public boolean includes(TableUse other) {
        return writes == other.writes && (other.tables.isEmpty() ? tables.isEmpty() : tables.containsAll(other.tables));
    }

    private static Set<TableName> named(Table table, Condition where) {
        Set<TableName> tables = new HashSet<>();
        tables.add(table.tableName());
        add(tables, where);
        return tables;
    }

    private static void add(Set<TableName> tables, List<ColumnPath.Step> steps) {
        for (ColumnPath.Step step : steps) {
            tables.add(step.join().target());
            add(tables, step.condition());
        }
    }

    private static void add(Set<TableName> tables, Condition condition) {
        switch (condition) {
            case Condition.And and -> and.parts().forEach(part -> add(tables, part));
            case Condition.Or or -> or.parts().forEach(part -> add(tables, part));
            case Condition.Not not -> add(tables, not.condition());
            case Condition.Exists exists -> {
                tables.add(exists.join().target());
                add(tables, exists.condition());
            }
            default -> {}
        }
    }
}
