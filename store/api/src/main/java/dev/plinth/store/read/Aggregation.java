package dev.plinth.store.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A grouped read. Each row of the result holds the groups and then the measures; with no groups there is one row. */
public record Aggregation(
        Table table,
        Condition where,
        List<Group> groups,
        List<Measure> measures,
        List<Ranking> order,
        long offset,
        int limit) {

    /** @param period turns a date or time into the text of its period in UTC */
    public record Group(ColumnPath path, @Nullable Period period) {
        public ValueKind kind() {
            return period == null ? path.column().kind() : ValueKind.TEXT;
        }
    }

    public enum Period {
        /** {@code 2024-12-31} */
        DAY,
        /** {@code 2024-12} */
        MONTH,
        /** {@code 2024} */
        YEAR
    }

    /** @param path absent only for a count of rows; nulls are left out of every other measure */
    public record Measure(Statistic statistic, @Nullable ColumnPath path) {
        /** Sums and averages of exact numbers are exact, and cannot overflow. */
        public ValueKind kind() {
            ValueKind measured =
                    path == null ? ValueKind.INTEGER : path.column().kind();
            return switch (statistic) {
                case COUNT, COUNT_DISTINCT -> ValueKind.INTEGER;
                case SUM, AVERAGE -> measured == ValueKind.FLOAT ? ValueKind.FLOAT : ValueKind.DECIMAL;
                case MINIMUM, MAXIMUM -> measured;
            };
        }
    }

    public enum Statistic {
        COUNT,
        COUNT_DISTINCT,
        SUM,
        AVERAGE,
        MINIMUM,
        MAXIMUM
    }

    /** Sorts by the cell at a position in the result row, null lowest. */
    public record Ranking(int position, boolean descending) {}
}
