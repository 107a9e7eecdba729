package dev.plinth.query.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Values;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Output;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Answers the selects of one table from a list of rows, by {@link RowMatcher}. It follows no relation. */
record InMemoryReader(List<Map<String, Object>> rows) implements Reader {
    @Override
    public Future<PartialResult> select(Select select, RowBudget budget) {
        List<Object[]> found = rows.stream()
                .filter(row -> matches(select.where(), row))
                .sorted(select.order().stream()
                        .map(InMemoryReader::comparator)
                        .reduce((_, _) -> 0, Comparator::thenComparing))
                .skip(select.offset())
                .limit(select.limit())
                .map(row -> select.outputs().stream()
                        .map(output -> cell(output, row))
                        .toArray())
                .toList();
        return Future.succeededFuture(new PartialResult(found, 0, false));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return Future.succeededFuture(
                rows.stream().filter(row -> matches(where, row)).count());
    }

    @Override
    public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
        return Future.failedFuture("Rows in memory are not grouped");
    }

    private static Object cell(Output output, Map<String, Object> row) {
        return switch (output) {
            case Output.Value value -> row.get(value.path().column().name());
            case Output.Holds holds -> matches(holds.condition(), row);
        };
    }

    private static Comparator<Map<String, Object>> comparator(Order order) {
        Column column = order.path().column();
        Comparator<Map<String, Object>> rising = Comparator.comparing(
                row -> row.get(column.name()),
                Comparator.nullsFirst((left, right) -> Values.compare(column.kind(), left, right)));
        return order.descending() ? rising.reversed() : rising;
    }

    private static boolean matches(Condition condition, Map<String, Object> row) {
        return RowMatcher.matches(condition, new RowMatcher.Subject() {
            @Override
            public Object value(Column column) {
                return row.get(column.name());
            }

            @Override
            public boolean hasRelated(Join join, Condition related) {
                return false;
            }
        });
    }
}
