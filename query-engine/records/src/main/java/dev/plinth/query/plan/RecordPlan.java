package dev.plinth.query.plan;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Select;
import java.util.List;

/** What to select of a table, and how to show it: a pure function of the selection, the caller and the catalog. */
public record RecordPlan(Table table, Projection projection, RecordShape shape, Rendering rendering) {
    public static RecordPlan of(Access access, Table table, Selection selection, Rendering rendering) {
        Projection projection = new Projection();
        ShapePlanner planner =
                new ShapePlanner(access, rendering.layout(), table, new ShapePlanner.Place(projection, List.of(), 0));
        return new RecordPlan(table, projection, planner.plan(selection), rendering);
    }

    public Select select(Condition where, List<Order> order, long offset, int limit) {
        return new Select(table, projection.outputs(), where, order, offset, limit, null);
    }
}
