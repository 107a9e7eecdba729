package dev.plinth.schema.plan;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.TableName;
import dev.plinth.schema.document.OptionsDocument;
import dev.plinth.store.schema.Step;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;

/** Steps as a dry run and the log tell them. */
public final class StepText {
    private StepText() {}

    public static String describe(Step step) {
        return switch (step) {
            case Step.CreateDatabase(String name) -> "create database " + name;
            case Step.DropDatabase(String name) -> "drop database " + name;
            case Step.CreateTable(TableLayout table) ->
                "create table " + table.name().name();
            case Step.DropTable(TableName table) -> "drop table " + table.name();
            case Step.RenameTable(TableName table, String to) -> "rename table " + table.name() + " to " + to;
            case Step.AddColumn(TableName table, Column column) ->
                "add column " + table.name() + "." + column.name() + " as " + type(column);
            case Step.DropColumn(TableName table, String column) -> "drop column " + table.name() + "." + column;
            case Step.RenameColumn(TableName table, String column, String to) ->
                "rename column " + table.name() + "." + column + " to " + to;
            case Step.AlterColumn(TableName table, Column before, Column after) ->
                "change column " + table.name() + "." + after.name() + " from " + type(before) + " to " + type(after);
            case Step.AddIndex(TableName table, IndexLayout index) -> "add " + index(table, index);
            case Step.DropIndex(TableName table, IndexLayout index) -> "drop " + index(table, index);
            case Step.AddForeignKey(TableName table, ForeignKeyLayout key) -> "add " + foreignKey(table, key);
            case Step.DropForeignKey(TableName table, ForeignKeyLayout key) -> "drop " + foreignKey(table, key);
            case Step.HoldOneRow(TableName table, long _) -> "hold exactly one row in " + table.name();
            case Step.AllowManyRows(TableName table, long _) -> "allow any number of rows in " + table.name();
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
