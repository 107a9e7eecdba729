package dev.plinth.store.mysql.schema;

import static dev.plinth.store.sql.Sql.quote;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.mysql.connection.Flavor;
import dev.plinth.store.mysql.sql.MySqlNames;
import dev.plinth.store.mysql.sql.MySqlTypes.StoredType;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Carries out each step so that it can be undone. A name is seen to be free before it is taken, since the undo would
 * otherwise drop what another had made.
 */
final class MySqlSteps {
    private static final String ONE_ROW = "plinth_single";

    private static final String CONTENTS = """
            SELECT TABLE_NAME FROM information_schema.TABLES WHERE TABLE_SCHEMA = ?
            UNION ALL SELECT ROUTINE_NAME FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = ?
            UNION ALL SELECT EVENT_NAME FROM information_schema.EVENTS WHERE EVENT_SCHEMA = ?""";

    private static final String REFERRERS = """
            SELECT TABLE_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS
            WHERE CONSTRAINT_SCHEMA = ? AND UNIQUE_CONSTRAINT_SCHEMA = CONSTRAINT_SCHEMA AND REFERENCED_TABLE_NAME = CAST(? AS BINARY)""";

    private static final String REQUIRED_COLUMNS = """
            SELECT COLUMN_NAME FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?
              AND IS_NULLABLE = 'NO' AND COLUMN_DEFAULT IS NULL AND EXTRA NOT LIKE '%auto_increment%' ORDER BY ORDINAL_POSITION""";

    private final Ddl ddl;
    private final SchemaSession session;
    private final MySqlNames names;
    private final Flavor flavor;
    private final Constraints constraints;
    private final ColumnChanges columns;
    private final List<TableName> tablesAside = new ArrayList<>();

    MySqlSteps(Ddl ddl, Flavor flavor, TargetLayouts expected) {
        this.ddl = ddl;
        this.session = ddl.session();
        this.names = ddl.names();
        this.flavor = flavor;
        this.constraints = new Constraints(ddl, expected);
        this.columns = new ColumnChanges(ddl, expected, constraints);
    }

    void apply(SchemaStep step) {
        switch (step) {
            case SchemaStep.CreateDatabase(String name) -> createDatabase(name);
            case SchemaStep.DropDatabase(String name) -> dropDatabase(names.database(name));
            case SchemaStep.CreateTable(TableLayout table) -> createTable(table);
            case SchemaStep.DropTable(TableName table) -> setAside(table);
            case SchemaStep.RenameTable(TableName table, String to) ->
                rename(table, new TableName(table.database(), to));
            case SchemaStep.AddColumn(TableName table, Column column) -> columns.add(table, column);
            case SchemaStep.DropColumn(TableName table, String column) -> columns.setAside(table, column);
            case SchemaStep.RenameColumn(TableName table, String column, String to) ->
                columns.rename(table, column, to);
            case SchemaStep.AlterColumn(TableName table, Column before, Column after) ->
                columns.alter(table, before, after);
            case SchemaStep.AddIndex(TableName table, IndexLayout index) -> constraints.add(table, index);
            case SchemaStep.DropIndex(TableName table, IndexLayout index) -> constraints.drop(table, index);
            case SchemaStep.AddForeignKey(TableName table, ForeignKeyLayout key) -> constraints.add(table, key);
            case SchemaStep.DropForeignKey(TableName table, ForeignKeyLayout key) -> constraints.drop(table, key);
            case SchemaStep.HoldOneRow(TableName table, long _) -> holdOneRow(table);
            case SchemaStep.AllowManyRows(TableName table, long _) ->
                ddl.alter(table, "DROP COLUMN " + ONE_ROW, addOneRowColumn());
        }
    }

    void endPlan() {
        constraints.putBack();
    }

    /** What drops all that was set aside. */
    List<String> finishing() {
        return Stream.concat(tablesAside.stream().map(table -> "DROP TABLE " + names.table(table)), columns.finishing())
                .toList();
    }

    private void createDatabase(String name) {
        String physical = names.database(name);
        if (physical.length() > MySqlNames.LONGEST) {
            throw ErrorCode.INVALID_SCHEMA.because("On this server a database's name has at most "
                    + (MySqlNames.LONGEST - physical.length() + name.length()) + " characters.");
        }
        if (session.unless(Set.of(1049), "SHOW CREATE DATABASE " + quote(physical))
                .isPresent()) {
            throw StoreErrors.nameTaken("the database " + physical);
        }
        ddl.journal()
                .run(
                        "CREATE DATABASE " + quote(physical) + " CHARACTER SET utf8mb4",
                        "DROP DATABASE " + quote(physical));
    }

    private void dropDatabase(String physical) {
        for (Row held : session.run(CONTENTS, Tuple.of(physical, physical, physical))) {
            throw StoreErrors.changeRefused(physical + " holds " + held.getValue(0) + ", which Plinth did not create");
        }
        ddl.journal()
                .run(
                        "DROP DATABASE " + quote(physical),
                        "CREATE DATABASE " + quote(physical) + " CHARACTER SET utf8mb4");
    }

    private void createTable(TableLayout table) {
        if (ShownTable.of(session, table.name()).isPresent()) {
            throw StoreErrors.nameTaken("the table " + table.name().name());
        }
        String name = names.table(table.name());
        ddl.journal().closeFence(table.id());
        ddl.journal()
                .run(
                        "CREATE TABLE " + name + new TableSql(table).body() + StoredType.tableOptions(flavor),
                        "DROP TABLE " + name);
        table.indexes().forEach(constraints::cameWithTable);
    }

    /** It moves to the default database, since its own may be dropped next. */
    private void setAside(TableName table) {
        for (Row referrer : session.run(REFERRERS, Tuple.of(names.database(table.database()), names.bare(table)))) {
            throw StoreErrors.changeRefused(referrer.getValue(0) + " has a foreign key to " + table.name());
        }
        TableName aside = new TableName(Database.DEFAULT, Ddl.spareName());
        rename(table, aside);
        tablesAside.add(aside);
    }

    private void rename(TableName from, TableName to) {
        ddl.journal()
                .run(
                        "RENAME TABLE " + names.table(from) + " TO " + names.table(to),
                        "RENAME TABLE " + names.table(to) + " TO " + names.table(from));
        columns.follow(from, to);
    }

    private void holdOneRow(TableName table) {
        ddl.alter(table, addOneRowColumn(), "DROP COLUMN " + ONE_ROW);
        String name = names.table(table);
        if (session.run("SELECT 1 FROM " + name).size() == 0) {
            for (Row required :
                    session.run(REQUIRED_COLUMNS, Tuple.of(names.database(table.database()), names.bare(table)))) {
                throw StoreErrors.noOneRow(table.name(), required.getString(0));
            }
            ddl.journal().run("INSERT INTO " + name + " () VALUES ()", "DELETE FROM " + name);
        }
    }

    private static String addOneRowColumn() {
        return "ADD COLUMN %1$s boolean NOT NULL DEFAULT TRUE INVISIBLE, ADD UNIQUE KEY %1$s (%1$s)".formatted(ONE_ROW);
    }
}
