package dev.plinth.store.schema;

import dev.plinth.core.schema.Join;
import dev.plinth.core.schema.TableName;
import java.util.List;

/** Rows that a schema change would lose, or that stand in its way. */
public sealed interface Rows {
    TableName table();

    record All(TableName table) implements Rows {}

    /** Those with a value in any of the columns. */
    record WithValue(TableName table, List<String> columns) implements Rows {}

    record WithoutValue(TableName table, String column) implements Rows {}

    /** Those whose value does not survive the conversion. The column has its new name and its old type. */
    record Unfit(TableName table, Conversion conversion) implements Rows {}

    /** Those that share their values, none of them null, with another row. */
    record Duplicated(TableName table, List<String> columns) implements Rows {}

    /** Those that refer to a row that does not exist. */
    record Orphaned(TableName table, Join join) implements Rows {}
}
