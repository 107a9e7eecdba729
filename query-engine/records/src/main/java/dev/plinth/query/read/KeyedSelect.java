package dev.plinth.query.read;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.query.plan.Projection;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads rows by their keys, each key as the one text that {@link RowKeys} makes of it. */
public record KeyedSelect(Reader reader, Table table) {
    /** The parts of a composite key are each a parameter of the statement. */
    private static final int MOST_IN_STATEMENT = 2_000;

    /** Those of the rows that meet the condition, by key. The key's columns are added to the projection. */
    public Future<Map<String, Object[]>> rows(Projection projection, Condition condition, List<String> keys) {
        Function<Object[], String> keyOf = keyIn(projection);
        Future<Map<String, Object[]>> found = Future.succeededFuture(new HashMap<>());
        for (int from = 0; from < keys.size(); from += MOST_IN_STATEMENT) {
            List<String> some = keys.subList(from, Math.min(keys.size(), from + MOST_IN_STATEMENT));
            found = found.compose(rows -> reader.select(new Select(
                            table,
                            projection.outputs(),
                            Condition.and(RowKeys.matching(table, some), condition),
                            Order.byKey(table),
                            0,
                            some.size(),
                            null))
                    .map(selected -> {
                        selected.forEach(row -> rows.put(keyOf.apply(row), row));
                        return rows;
                    }));
        }
        return found;
    }

    /** The first rows after a key that meet the condition, in the order of their keys, which the projection gains. */
    public Future<SequencedMap<String, Object[]>> rowsAfter(
            Projection projection, Condition condition, @Nullable String after, int limit) {
        Function<Object[], String> keyOf = keyIn(projection);
        Condition rest = Condition.and(condition, RowKeys.beyond(table, after));
        return reader.select(new Select(table, projection.outputs(), rest, Order.byKey(table), 0, limit, null))
                .map(selected -> {
                    SequencedMap<String, Object[]> rows = new LinkedHashMap<>();
                    selected.forEach(row -> rows.put(keyOf.apply(row), row));
                    return rows;
                });
    }

    /**
     * A page of the first rows that meet the condition, in the order of their keys, which the projection gains.
     *
     * @param limit the most that are wanted; large rows are fewer
     */
    public Future<KeyedPage> page(Projection projection, Condition condition, int limit, PageSize size) {
        Function<Object[], String> keyOf = keyIn(projection);
        Select select = new Select(
                table, projection.outputs(), condition, Order.byKey(table), 0, Math.min(limit, size.rows()), null);
        return reader.select(select, size.budget()).map(portion -> {
            size.advance(portion);
            SequencedMap<String, Object[]> rows = new LinkedHashMap<>();
            portion.rows().forEach(row -> rows.put(keyOf.apply(row), row));
            return new KeyedPage(rows, portion.cut());
        });
    }

    /** @param cut whether rows within the limit were left out for their size */
    public record KeyedPage(SequencedMap<String, Object[]> rows, boolean cut) {}

    public Future<List<String>> keysAfter(Condition condition, @Nullable String after, int limit) {
        return rowsAfter(new Projection(), condition, after, limit).map(rows -> List.copyOf(rows.keySet()));
    }

    /** In no particular order. */
    public Future<List<String>> keys(Condition condition, int limit) {
        Projection projection = new Projection();
        Function<Object[], String> keyOf = keyIn(projection);
        return reader.select(new Select(table, projection.outputs(), condition, List.of(), 0, limit, null))
                .map(rows -> rows.stream().map(keyOf).toList());
    }

    /** The vectors of those of the rows that meet the condition and have one. */
    public Future<Map<String, float[]>> vectors(Column column, Condition condition, List<String> keys) {
        Projection projection = new Projection();
        int cell = projection.value(ColumnPath.of(column));
        return rows(projection, Condition.and(condition, Condition.not(new Condition.IsNull(column))), keys)
                .map(rows -> rows.entrySet().stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, row -> (float[]) row.getValue()[cell])));
    }

    private Function<Object[], String> keyIn(Projection projection) {
        List<Column> key = table.key();
        int[] cells = key.stream()
                .mapToInt(column -> projection.value(ColumnPath.of(column)))
                .toArray();
        return row -> RowKeys.of(table, column -> row[cells[cells.length == 1 ? 0 : key.indexOf(column)]]);
    }
}
