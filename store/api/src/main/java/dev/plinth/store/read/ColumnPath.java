package dev.plinth.store.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import java.util.List;

/** A column of the selected table, or of a row reached from it by to-one steps. It is null where a step finds no row. */
public record ColumnPath(List<Step> steps, Column column) {
    /** A join that finds at most one row, and only if that row meets the condition. */
    public record Step(Join join, Condition condition) {}

    public static ColumnPath of(Column column) {
        return new ColumnPath(List.of(), column);
    }

    public boolean nullable() {
        return column.nullable() || !steps.isEmpty();
    }
}
