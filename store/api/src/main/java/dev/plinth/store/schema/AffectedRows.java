package dev.plinth.store.schema;

import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.TableName;
import java.util.List;

/** Rows that a schema change would lose, or that stand in its way. */
public sealed interface AffectedRows {
    TableName table();

    record All(TableName table) implements AffectedRows {}

    /** Those with a value in any of the columns. */
    record WithValue(TableName table, List<String> columns) implements AffectedRows {}

    record WithoutValue(TableName table, String column) implements AffectedRows {}

    /** Those whose value does not survive the conversion. The column has its new name and its old type. */
    record Unfit(TableName table, Conversion conversion) implements AffectedRows {}

    /** Those that share their values, none of them null, with another row. */
    record Duplicated(TableName table, List<String> columns) implements AffectedRows {}

    /** Those that refer to a row that does not exist. */
    record Orphaned(TableName table, Join join) implements AffectedRows {}
}
