package dev.plinth.query.search;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.plan.Projection;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives the vector service the rows that it indexes and embeds. */
final class SourceRows {
    private final Reader reader;
    private final Table table;
    private final KeyedSelect select;
    private final Projection projection = new Projection();
    private final Map<Column, Integer> cells = new LinkedHashMap<>();
    private final Function<Object[], String> keyOf;

    SourceRows(Reader reader, Catalog catalog, SourceContract.Columns wanted) {
        this.reader = reader;
        this.table = catalog.requireTable(wanted.tableId());
        this.select = new KeyedSelect(reader, table);
        this.keyOf = select.keyIn(projection);
        for (long id : wanted.columnIds()) {
            Column column = table.columns().stream()
                    .filter(candidate ->
                            candidate.id() == id && table.definition().revision() >= wanted.revision())
                    .findFirst()
                    .orElseThrow(() ->
                            ErrorCode.SCHEMA_CHANGED.because("The table has changed since the index was planned."));
            cells.put(column, projection.value(ColumnPath.of(column)));
        }
    }

    Future<SourceContract.Rows> scan(@Nullable String after, int limit) {
        return reader.select(new Select(
                        table, projection.outputs(), RowKeys.beyond(table, after), Order.byKey(table), 0, limit, null))
                .map(this::rows);
    }

    Future<SourceContract.Rows> fetch(List<String> keys) {
        return select.rows(projection, Condition.TRUE, keys).map(rows -> rows(rows.values()));
    }

    Future<SourceContract.Count> count(@Nullable String after) {
        return reader.count(table, RowKeys.beyond(table, after)).map(SourceContract.Count::new);
    }

    private SourceContract.Rows rows(Collection<Object[]> selected) {
        return new SourceContract.Rows(selected.stream().map(this::row).toList());
    }

    private SourceContract.Row row(Object[] selected) {
        Floats vector = null;
        List<String> texts = new ArrayList<>();
        for (Map.Entry<Column, Integer> cell : cells.entrySet()) {
            if (cell.getKey().kind() != ValueKind.VECTOR) {
                texts.add(Texts.plain(cell.getKey(), selected[cell.getValue()]));
            } else if (selected[cell.getValue()] instanceof float[] values) {
                vector = new Floats(values);
            }
        }
        return new SourceContract.Row(keyOf.apply(selected), vector, texts);
    }
}
