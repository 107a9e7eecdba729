package dev.plinth.query.compare;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.search.ComparisonContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.value.Vectors;
import dev.plinth.query.plan.ListScope;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.read.AmbiguousIds;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.query.read.Presenter;
import dev.plinth.query.search.QueryVectors;
import dev.plinth.query.search.SearchableColumns;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Gatherers;

/** One side of a comparison, inside the caller's rules. Its methods block. */
final class ComparisonSide {
    private static final long MOST_NUMBERS = 8_000_000;

    private final Presenter presenter;
    private final Access access;
    private final ComparisonContract.Side side;
    private final Table table;
    private final KeyedSelect select;
    private final Column column;
    private final Condition visible;

    ComparisonSide(Presenter presenter, Access access, String database, ComparisonContract.Side side) {
        this.presenter = presenter;
        this.access = access;
        this.side = side;
        this.table = access.table(database, side.table());
        this.select = new KeyedSelect(presenter.reader(), table);
        Condition matching = ListScope.of(access, table, side.filter(), null).matching();
        SearchableColumns searchable = new SearchableColumns(access, table);
        this.column = searchable.vectorColumn(side.column());
        this.visible = Condition.and(matching, searchable.readable(column));
    }

    Table table() {
        return table;
    }

    Metric metric() {
        return VectorOptions.of(column).metric();
    }

    /** In the order of the request's vectors or ids, and otherwise by key. */
    VectorSet read(Metric metric, int mostRows) {
        if (!side.vectors().isEmpty()) {
            List<float[]> given =
                    QueryVectors.parse(side.vectors().getFirst().size(), metric, "vectors", side.vectors());
            return new VectorSet(
                    List.of(),
                    given.stream()
                            .map(vector -> Vectors.prepared(metric, vector))
                            .toList());
        }
        List<String> keys = side.ids().isEmpty() ? matchingKeys(mostRows) : namedKeys(mostRows);
        requireRoom(keys.size(), requireNonNullElse(column.options().dimensions(), 0));
        VectorSet set = new VectorSet(new ArrayList<>(), new ArrayList<>());
        keys.stream()
                .gather(Gatherers.windowFixed(SourceContract.pageSize(List.of(column))))
                .forEach(page -> {
                    readInto(set, page, metric);
                    requireRoom(keys.size(), set.dimensions());
                });
        return set;
    }

    /** Checks the selection before any work is done. */
    RecordPlan plan(Rendering rendering) {
        return RecordPlan.of(access, table, side.selection(), rendering);
    }

    /** The JSON of those of the records that are still there, by key. */
    Map<String, byte[]> records(RecordPlan plan, List<String> keys) {
        Map<String, Object[]> rows =
                select.rows(plan.projection(), visible, keys).await();
        Iterator<byte[]> rendered =
                presenter.each(plan, List.copyOf(rows.values())).await().iterator();
        Map<String, byte[]> records = new HashMap<>();
        rows.keySet().forEach(key -> records.put(key, rendered.next()));
        return records;
    }

    private List<String> matchingKeys(int most) {
        List<String> keys = select.keys(Condition.and(visible, Condition.not(new Condition.IsNull(column))), most + 1)
                .await();
        requireAtMost(keys.size(), most);
        return keys.stream().sorted(RowKeys.ORDER).toList();
    }

    private List<String> namedKeys(int most) {
        requireAtMost(side.ids().size(), most);
        side.ids()
                .forEach(id -> AmbiguousIds.refuse(select.reader(), RecordKeys.require(table, id), visible)
                        .await());
        return side.ids().stream().map(id -> RowKeys.ofId(table, id)).toList();
    }

    private void readInto(VectorSet set, List<String> keys, Metric metric) {
        Map<String, float[]> found = select.vectors(column, visible, keys).await();
        for (String key : keys) {
            float[] vector = found.get(key);
            if (vector != null) {
                requireMeasurable(key, vector, metric, set.dimensions());
                set.keys().add(key);
                set.vectors().add(Vectors.prepared(metric, vector));
            } else if (!side.ids().isEmpty()) {
                throw ErrorCode.NOT_FOUND.because(table.name() + " has no record " + named(key) + " with a vector.");
            }
        }
    }

    private void requireMeasurable(String key, float[] vector, Metric metric, int dimensions) {
        String need = dimensions > 0 && vector.length != dimensions
                ? "of " + dimensions + " dimensions, as the others are"
                : metric.unmetNeed(vector);
        if (need != null) {
            throw ErrorCode.INVALID_VALUE.because(
                    "The vector of record " + named(key) + " of " + table.name() + " must be " + need + ".");
        }
    }

    private void requireAtMost(int rows, int most) {
        if (rows > most) {
            throw ErrorCode.LIMIT_EXCEEDED.because("At most " + most + " records of " + table.name()
                    + " can be compared at once. Narrow them with a filter.");
        }
    }

    private void requireRoom(long rows, int dimensions) {
        if (rows * dimensions > MOST_NUMBERS) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The vectors of " + table.name() + " hold more than " + MOST_NUMBERS
                    + " numbers. Narrow them with a filter.");
        }
    }

    private String named(String key) {
        return Json.excerpt(RowKeys.id(table, key));
    }
}
