package dev.plinth.store.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;

/** One physical change. Names are those that hold when its turn comes. */
public sealed interface SchemaStep {
    record CreateDatabase(String name) implements SchemaStep {}

    /** Its tables are gone already. Refused if it holds anything else. */
    record DropDatabase(String name) implements SchemaStep {}

    /** With its columns and key; the rest follows in steps of its own. */
    record CreateTable(TableLayout table) implements SchemaStep {}

    record DropTable(TableName table) implements SchemaStep {}

    record RenameTable(TableName table, String to) implements SchemaStep {}

    /** Existing rows get the column's default or a generated value. */
    record AddColumn(TableName table, Column column) implements SchemaStep {}

    record DropColumn(TableName table, String column) implements SchemaStep {}

    record RenameColumn(TableName table, String column, String to) implements SchemaStep {}

    /** The column has its new name already. Values convert as {@link Conversion} describes. */
    record AlterColumn(TableName table, Column before, Column after) implements SchemaStep {}

    record AddIndex(TableName table, IndexLayout index) implements SchemaStep {}

    record DropIndex(TableName table, IndexLayout index) implements SchemaStep {}

    record AddForeignKey(TableName table, ForeignKeyLayout key) implements SchemaStep {}

    record DropForeignKey(TableName table, ForeignKeyLayout key) implements SchemaStep {}

    /** Keeps a second row out, and makes the first from the defaults if there is none. */
    record HoldOneRow(TableName table, long tableId) implements SchemaStep {}

    record AllowManyRows(TableName table, long tableId) implements SchemaStep {}
}
