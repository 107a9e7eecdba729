package dev.plinth.schema.plan;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.TableName;
import dev.plinth.schema.document.OptionsDocument;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;

/** Steps as a dry run and the log tell them. */
public final class StepText {
    private StepText() {}

    public static String describe(SchemaStep step) {
        return switch (step) {
            case SchemaStep.CreateDatabase(String name) -> "create database " + name;
            case SchemaStep.DropDatabase(String name) -> "drop database " + name;
            case SchemaStep.CreateTable(TableLayout table) ->
                "create table " + table.name().name();
            case SchemaStep.DropTable(TableName table) -> "drop table " + table.name();
            case SchemaStep.RenameTable(TableName table, String to) -> "rename table " + table.name() + " to " + to;
            case SchemaStep.AddColumn(TableName table, Column column) ->
                "add column " + table.name() + "." + column.name() + " as " + type(column);
            case SchemaStep.DropColumn(TableName table, String column) -> "drop column " + table.name() + "." + column;
            case SchemaStep.RenameColumn(TableName table, String column, String to) ->
                "rename column " + table.name() + "." + column + " to " + to;
            case SchemaStep.AlterColumn(TableName table, Column before, Column after) ->
                "change column " + table.name() + "." + after.name() + " from " + type(before) + " to " + type(after);
            case SchemaStep.AddIndex(TableName table, IndexLayout index) -> "add " + index(table, index);
            case SchemaStep.DropIndex(TableName table, IndexLayout index) -> "drop " + index(table, index);
            case SchemaStep.AddForeignKey(TableName table, ForeignKeyLayout key) -> "add " + foreignKey(table, key);
            case SchemaStep.DropForeignKey(TableName table, ForeignKeyLayout key) -> "drop " + foreignKey(table, key);
            case SchemaStep.HoldOneRow(TableName table, long _) -> "hold exactly one row in " + table.name();
            case SchemaStep.AllowManyRows(TableName table, long _) -> "allow any number of rows in " + table.name();
        };
    }

    private static String type(Column column) {
        return (column.nullable() ? "" : "required ")
                + column.type().apiName()
                + (column.options().equals(ColumnOptions.NONE) ? "" : " " + OptionsDocument.write(column.options()))
                + (column.defaultValue() == null ? "" : " with a default");
    }

    private static String index(TableName table, IndexLayout index) {
        return (index.unique() ? "unique " : "index ")
                + table.name()
                + index.columns().stream().map(Column::name).collect(joining(", ", " (", ")"));
    }

    private static String foreignKey(TableName table, ForeignKeyLayout key) {
        return "foreign key " + table.name() + "." + key.join().from().name() + " to "
                + key.join().target().name();
    }
}
