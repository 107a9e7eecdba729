package dev.plinth.store.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import java.util.List;

/** One cell of a selected row. */
public sealed interface Output {
    /** A value of the column's {@link Column#storedKind()}, or null. */
    record Value(ColumnPath path) implements Output {}

    /** A {@link Boolean}: whether the row at the end of the steps meets the condition. */
    record Holds(List<ColumnPath.Step> steps, Condition condition) implements Output {}
}
