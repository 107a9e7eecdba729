package dev.plinth.store.mysql.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.mysql.connection.Flavor;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;
import java.util.HashSet;
import java.util.Set;

/**
 * Adds and drops indexes and foreign keys. The server will not alter a column or drop an index that a foreign key uses,
 * and an index on text depends on the text's length; so those are taken off, and put back at the end of the plan.
 */
final class Constraints {
    private final Ddl ddl;
    private final TargetLayouts expected;
    private final Set<String> takenOff = new HashSet<>();
    private final Set<String> builtWithTable = new HashSet<>();

    Constraints(Ddl ddl, TargetLayouts expected) {
        this.ddl = ddl;
        this.expected = expected;
    }

    void cameWithTable(IndexLayout index) {
        builtWithTable.add(TableSql.nameOf(index));
    }

    void add(TableName table, IndexLayout index) {
        String name = TableSql.nameOf(index);
        takenOff.remove(name);
        if (!builtWithTable.remove(name)) {
            ddl.alter(table, "ADD " + new TableSql(expected.of(table)).index(index), "DROP KEY " + name);
        }
    }

    void add(TableName table, ForeignKeyLayout key) {
        takenOff.remove(TableSql.nameOf(key));
        ddl.alter(table, "ADD " + TableSql.foreignKey(key, ddl.names()), "DROP FOREIGN KEY " + TableSql.nameOf(key));
    }

    /** Says whether it was there. */
    boolean drop(TableName table, IndexLayout index) {
        String name = TableSql.nameOf(index);
        ShownTable shown = ddl.show(table);
        shown.index(name).ifPresent(definition -> {
            takeOffKeysOn(table, shown, index.columns().getFirst());
            ddl.alter(table, "DROP KEY " + name, "ADD " + definition);
        });
        return shown.index(name).isPresent();
    }

    void drop(TableName table, ForeignKeyLayout key) {
        dropForeignKey(table, ddl.show(table), TableSql.nameOf(key));
    }

    /** @param newLength whether it is a text whose length changes */
    void free(TableLayout table, Column column, boolean newLength) {
        takeOffKeysOn(table.name(), ddl.show(table.name()), column);
        for (TableLayout referrer : expected.all()) {
            referrer.foreignKeys().stream()
                    .filter(key ->
                            key.targetId() == table.id() && key.join().to().id() == column.id())
                    .forEach(key -> ShownTable.of(ddl.session(), referrer.name())
                            .ifPresent(shown -> {
                                ddl.journal().closeFence(referrer.id());
                                takeOff(referrer.name(), shown, TableSql.nameOf(key));
                            }));
        }
        for (IndexLayout index : table.indexes()) {
            if (newLength && index.columns().contains(column) && drop(table.name(), index)) {
                takenOff.add(TableSql.nameOf(index));
            }
        }
    }

    /** The rows met these keys before, and have been fenced off since, so they need no check. */
    void putBack() {
        for (TableLayout table : expected.all()) {
            table.indexes().stream()
                    .filter(index -> takenOff.contains(TableSql.nameOf(index)))
                    .toList()
                    .forEach(index -> add(table.name(), index));
        }
        for (TableLayout table : expected.all()) {
            table.foreignKeys().stream()
                    .filter(key -> takenOff.contains(TableSql.nameOf(key)))
                    .toList()
                    .forEach(key -> ddl.session().withoutKeyChecks(() -> add(table.name(), key)));
        }
        takenOff.clear();
    }

    private void takeOffKeysOn(TableName table, ShownTable shown, Column column) {
        shown.foreignKeysOn(column.name()).forEach(name -> takeOff(table, shown, name));
    }

    private void takeOff(TableName table, ShownTable shown, String name) {
        if (dropForeignKey(table, shown, name)) {
            takenOff.add(name);
        }
    }

    /** MariaDB has no distinct error for a key that already exists, so the undo uses IF NOT EXISTS. */
    private boolean dropForeignKey(TableName table, ShownTable shown, String name) {
        String lenient = Flavor.of(ddl.session().connection()) == Flavor.MARIADB
                ? " FOREIGN KEY IF NOT EXISTS "
                : " FOREIGN KEY ";
        shown.constraint(name)
                .ifPresent(definition -> ddl.alter(
                        table, "DROP FOREIGN KEY " + name, "ADD " + definition.replaceFirst(" FOREIGN KEY ", lenient)));
        return shown.constraint(name).isPresent();
    }
}
