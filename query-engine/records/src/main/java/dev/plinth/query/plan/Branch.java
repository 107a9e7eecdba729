package dev.plinth.query.plan;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Select;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A to-many relation, loaded by one select for all parents at once.
 *
 * @param table the target, or the junction that leads to it
 * @param parentColumn the column of that table which holds a parent's key; it is the first cell of each row
 * @param item what each row shows as
 */
public record Branch(
        Table table,
        Column parentColumn,
        Condition where,
        List<Order> order,
        Select.@Nullable Window window,
        Projection projection,
        RecordShape.Content item) {
    public static final int PARENT_CELL = 0;

    public Select select(Collection<Object> parents, int limit) {
        return new Select(
                table,
                projection.outputs(),
                Condition.and(Condition.in(parentColumn, parents), where),
                order,
                0,
                limit,
                window);
    }
}
