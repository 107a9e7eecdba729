package dev.plinth.store.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A read of one table.
 *
 * @param window narrows the rows group by group, before {@code offset} and {@code limit} apply to them all
 */
public record Select(
        Table table,
        List<Output> outputs,
        Condition where,
        List<Order> order,
        long offset,
        int limit,
        @Nullable Window window) {

    /** Of the rows that share a value of the column, keeps this page. Rows keep their order within a group. */
    public record Window(Column column, long offset, int limit) {}

    /** Some columns of the first rows that match, in no stated order. */
    public static Select columns(Table table, List<Column> columns, Condition where, int limit) {
        List<Output> outputs = columns.stream()
                .<Output>map(column -> new Output.Value(ColumnPath.of(column)))
                .toList();
        return new Select(table, outputs, where, List.of(), 0, limit, null);
    }

    public Select byKey() {
        return new Select(table, outputs, where, Order.byKey(table), offset, limit, window);
    }
}
