package dev.plinth.store.mysql.schema;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.schema.Conversion;
import dev.plinth.store.schema.TableLayout;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Changes columns reversibly: one that is dropped or converted is only renamed until the change has committed. */
final class ColumnChanges {
    private final Ddl ddl;
    private final TargetLayouts expected;
    private final Constraints constraints;

    /** The table that each is in by now. */
    private final Map<String, TableName> columnsAside = new LinkedHashMap<>();

    ColumnChanges(Ddl ddl, TargetLayouts expected, Constraints constraints) {
        this.ddl = ddl;
        this.expected = expected;
        this.constraints = constraints;
    }

    /** MySQL will not add a column whose default differs from row to row, since a replica would get other values. */
    void add(TableName table, Column column) {
        ShownTable shown = ddl.show(table);
        if (shown.column(column.name()).isPresent()) {
            throw StoreErrors.nameTaken("the column " + column.name());
        }
        TableSql sql = new TableSql(expected.of(table));
        String name = quote(column.name());
        Optional<String> generator = TableSql.defaultOf(column).filter(_ -> column.origin() == Column.Origin.GENERATED);
        if (generator.isEmpty()) {
            ddl.alter(
                    table,
                    "ADD COLUMN " + sql.column(column) + counterIndex(sql, shown, column),
                    "DROP COLUMN " + name);
            return;
        }
        ddl.alter(table, "ADD COLUMN " + name + " " + sql.type(column), "DROP COLUMN " + name);
        ddl.session().run("UPDATE " + ddl.names().table(table) + " SET " + name + " = " + generator.get());
        ddl.session().run("ALTER TABLE " + ddl.names().table(table) + " MODIFY " + sql.column(column));
    }

    /** It becomes nullable, so that writes can go on before it is gone. */
    void setAside(TableName table, String column) {
        ShownTable shown = ddl.show(table);
        String aside = Ddl.spareName();
        ddl.alter(table, moveAside(shown, column, aside), "CHANGE " + aside + " " + shown.requireColumn(column));
        columnsAside.put(aside, table);
    }

    void rename(TableName table, String from, String to) {
        ddl.alter(
                table,
                "RENAME COLUMN " + quote(from) + " TO " + quote(to),
                "RENAME COLUMN " + quote(to) + " TO " + quote(from));
    }

    /** Every value is known to fit by now, so within one kind the server's own conversion loses nothing either way. */
    void alter(TableName table, Column before, Column after) {
        TableLayout layout = expected.of(table);
        TableSql sql = new TableSql(layout);
        boolean sameKind = before.storedKind() == after.storedKind();
        boolean sameType = sql.type(before).equals(sql.type(after));
        if (!sameKind
                || !sameType
                || before.nullable() != after.nullable()
                || before.countedByStore() != after.countedByStore()) {
            constraints.free(layout, after, !sameKind || (!sameType && after.storedKind() == ValueKind.TEXT));
        } else if (TableSql.defaultOf(before).equals(TableSql.defaultOf(after))) {
            return;
        }
        ShownTable shown = ddl.show(table);
        if (sameKind) {
            ddl.alter(
                    table,
                    "MODIFY " + sql.column(after) + counterIndex(sql, shown, after),
                    "MODIFY " + shown.requireColumn(after.name()));
        } else {
            convert(layout, shown, new Conversion(before, after));
        }
    }

    void follow(TableName from, TableName to) {
        columnsAside.replaceAll((_, table) -> table.equals(from) ? to : table);
    }

    Stream<String> finishing() {
        return columnsAside.entrySet().stream()
                .collect(Collectors.groupingBy(
                        Map.Entry::getValue,
                        Collectors.mapping(aside -> " DROP COLUMN " + aside.getKey(), joining(","))))
                .entrySet()
                .stream()
                .map(drops -> "ALTER TABLE " + ddl.names().table(drops.getKey()) + drops.getValue());
    }

    /** A new column is filled beside the old, and one statement swaps the two. */
    private void convert(TableLayout layout, ShownTable shown, Conversion conversion) {
        TableSql sql = new TableSql(layout);
        Column column = conversion.to();
        String name = quote(column.name());
        String filled = Ddl.spareName();
        String aside = Ddl.spareName();
        ddl.alter(
                layout.name(),
                "ADD COLUMN " + filled + " " + sql.type(column) + " AFTER " + name,
                "DROP COLUMN " + filled);
        new ColumnValues(ddl.session(), layout.name(), conversion)
                .copyInto(
                        filled,
                        layout.columns().stream().filter(Column::primary).toList());
        String key = column.primary() ? ", DROP PRIMARY KEY, ADD " + shown.primaryKey() : "";
        ddl.alter(
                layout.name(),
                moveAside(shown, column.name(), aside) + ", CHANGE " + filled + " " + sql.column(column) + key
                        + counterIndex(sql, shown, column),
                "CHANGE " + name + " " + filled + " " + sql.type(column) + " NULL, CHANGE " + aside + " "
                        + shown.requireColumn(column.name()) + key);
        columnsAside.put(aside, layout.name());
    }

    private static String moveAside(ShownTable shown, String column, String aside) {
        return "CHANGE " + quote(column) + " " + aside + " " + shown.typeOf(column) + " NULL";
    }

    private static String counterIndex(TableSql sql, ShownTable shown, Column column) {
        return sql.counterIndex(column)
                .filter(_ -> shown.index(TableSql.counterIndexName(column)).isEmpty())
                .map(index -> ", ADD " + index)
                .orElse("");
    }
}
