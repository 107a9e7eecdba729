package dev.plinth.store.postgres.schema;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.PostgresTypes;
import dev.plinth.store.schema.Conversion;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;
import java.util.ArrayList;
import java.util.List;

/** The DDL of each step. What Plinth names itself starts with {@code plinth_}, as no table may. */
final class StepSql {
    private final PostgresNames names;

    StepSql(PostgresNames names) {
        this.names = names;
    }

    List<String> statements(SchemaStep step) {
        return switch (step) {
            case SchemaStep.CreateDatabase(String name) -> List.of("CREATE SCHEMA " + quote(names.schema(name)));
            case SchemaStep.DropDatabase(String name) -> List.of("DROP SCHEMA " + quote(names.schema(name)));
            case SchemaStep.CreateTable(TableLayout table) -> List.of(createTable(table));
            case SchemaStep.DropTable(TableName table) -> List.of("DROP TABLE " + names.table(table));
            case SchemaStep.RenameTable(TableName table, String to) -> List.of(alter(table, "RENAME TO " + quote(to)));
            case SchemaStep.AddColumn(TableName table, Column column) ->
                List.of(alter(table, "ADD COLUMN " + definition(table, column)));
            case SchemaStep.DropColumn(TableName table, String column) ->
                List.of(alter(table, "DROP COLUMN " + quote(column)));
            case SchemaStep.RenameColumn(TableName table, String column, String to) ->
                List.of(alter(table, "RENAME COLUMN " + quote(column) + " TO " + quote(to)));
            case SchemaStep.AlterColumn(TableName table, Column before, Column after) ->
                alterColumn(table, before, after);
            case SchemaStep.AddIndex(TableName table, IndexLayout index) -> List.of(createIndex(table, index));
            case SchemaStep.DropIndex(TableName table, IndexLayout index) ->
                List.of("DROP INDEX IF EXISTS " + beside(table, "index_" + index.tag()));
            case SchemaStep.AddForeignKey(TableName table, ForeignKeyLayout key) ->
                List.of(alter(table, addForeignKey(key)));
            case SchemaStep.DropForeignKey(TableName table, ForeignKeyLayout key) ->
                List.of(alter(table, "DROP CONSTRAINT IF EXISTS plinth_reference_" + key.tag()));
            case SchemaStep.HoldOneRow(TableName table, long id) ->
                List.of(
                        "CREATE UNIQUE INDEX plinth_single_" + id + " ON " + names.table(table) + " ((true))",
                        "INSERT INTO %1$s SELECT WHERE NOT EXISTS (SELECT FROM %1$s)".formatted(names.table(table)));
            case SchemaStep.AllowManyRows(TableName table, long id) ->
                List.of("DROP INDEX IF EXISTS " + beside(table, "single_" + id));
        };
    }

    private String createTable(TableLayout table) {
        return "CREATE TABLE %s (%s, CONSTRAINT plinth_key_%d PRIMARY KEY (%s))"
                .formatted(
                        names.table(table.name()),
                        table.columns().stream()
                                .map(column -> definition(table.name(), column))
                                .collect(joining(", ")),
                        table.id(),
                        table.columns().stream()
                                .filter(Column::primary)
                                .map(column -> quote(column.name()))
                                .collect(joining(", ")));
    }

    private String definition(TableName table, Column column) {
        return quote(column.name()) + " " + PostgresTypes.type(column)
                + (column.nullable() ? "" : " NOT NULL")
                + (column.countedByStore() ? " " + identity(table, column) : "")
                + PostgresTypes.defaultOf(column)
                        .map(value -> " DEFAULT " + value)
                        .orElse("");
    }

    private List<String> alterColumn(TableName table, Column before, Column after) {
        String column = alter(table, "ALTER COLUMN " + quote(after.name()) + " ");
        List<String> statements = new ArrayList<>();
        if (!before.countedByStore()) {
            statements.add(column + "DROP DEFAULT");
        } else if (!after.countedByStore()) {
            statements.add(column + "DROP IDENTITY");
        }
        if (!PostgresTypes.type(before).equals(PostgresTypes.type(after))) {
            statements.add(
                    column + "TYPE " + PostgresTypes.type(after) + PostgresTypes.using(new Conversion(before, after)));
        }
        statements.add(column + (after.nullable() ? "DROP NOT NULL" : "SET NOT NULL"));
        PostgresTypes.defaultOf(after).ifPresent(value -> statements.add(column + "SET DEFAULT " + value));
        if (after.countedByStore() && !before.countedByStore()) {
            statements.add(column + "ADD " + identity(table, after));
            statements.add("SELECT setval(%1$s, max(%2$s)) FROM %3$s HAVING max(%2$s) > 0"
                    .formatted(PostgresTypes.literal(sequence(table, after)), quote(after.name()), names.table(table)));
        }
        return statements;
    }

    /** Null sorts lowest, and an index serves a sort only when it agrees. */
    private String createIndex(TableName table, IndexLayout index) {
        return "CREATE %sINDEX plinth_index_%s ON %s (%s)"
                .formatted(
                        index.unique() ? "UNIQUE " : "",
                        index.tag(),
                        names.table(table),
                        index.columns().stream()
                                .map(column -> quote(column.name()) + (column.nullable() ? " NULLS FIRST" : ""))
                                .collect(joining(", ")));
    }

    /** {@code NO ACTION} restricts as well, but lets one statement delete a row together with those that refer to it. */
    private String addForeignKey(ForeignKeyLayout key) {
        String action = switch (key.onDelete()) {
            case CASCADE -> "CASCADE";
            case RESTRICT -> "NO ACTION";
            case SET_NULL -> "SET NULL";
        };
        Join join = key.join();
        return "ADD CONSTRAINT plinth_reference_%s FOREIGN KEY (%s) REFERENCES %s (%s) ON DELETE %s"
                .formatted(
                        key.tag(),
                        quote(join.from().name()),
                        names.table(join.target()),
                        quote(join.to().name()),
                        action);
    }

    private String identity(TableName table, Column column) {
        return "GENERATED BY DEFAULT AS IDENTITY (SEQUENCE NAME " + sequence(table, column) + ")";
    }

    private String sequence(TableName table, Column column) {
        return beside(table, "sequence_" + column.id());
    }

    private String beside(TableName table, String name) {
        return names.table(new TableName(table.database(), "plinth_" + name));
    }

    private String alter(TableName table, String action) {
        return "ALTER TABLE " + names.table(table) + " " + action;
    }
}
