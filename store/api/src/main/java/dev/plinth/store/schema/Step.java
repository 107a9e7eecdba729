package dev.plinth.store.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.schema.TableLayout.ForeignKeyLayout;
import dev.plinth.store.schema.TableLayout.IndexLayout;

/** One physical change. Names are those that hold when its turn comes. */
public sealed interface Step {
    record CreateDatabase(String name) implements Step {}

    /** Its tables are gone already. Refused if it holds anything else. */
    record DropDatabase(String name) implements Step {}

    /** With its columns and key; the rest follows in steps of its own. */
    record CreateTable(TableLayout table) implements Step {}

    record DropTable(TableName table) implements Step {}

    record RenameTable(TableName table, String to) implements Step {}

    /** Existing rows get the column's default or a generated value. */
    record AddColumn(TableName table, Column column) implements Step {}

    record DropColumn(TableName table, String column) implements Step {}

    record RenameColumn(TableName table, String column, String to) implements Step {}

    /** The column has its new name already. Values convert as {@link Conversion} describes. */
    record AlterColumn(TableName table, Column before, Column after) implements Step {}

    record AddIndex(TableName table, IndexLayout index) implements Step {}

    record DropIndex(TableName table, IndexLayout index) implements Step {}

    record AddForeignKey(TableName table, ForeignKeyLayout key) implements Step {}

    record DropForeignKey(TableName table, ForeignKeyLayout key) implements Step {}

    /** Keeps a second row out, and makes the first from the defaults if there is none. */
    record HoldOneRow(TableName table, long tableId) implements Step {}

    record AllowManyRows(TableName table, long tableId) implements Step {}
}
