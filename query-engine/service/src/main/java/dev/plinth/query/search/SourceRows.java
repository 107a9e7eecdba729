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
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives the vector service the rows that it indexes and embeds. */
final class SourceRows {
    private final Table table;
    private final KeyedSelect select;
    private final Projection projection = new Projection();
    private final Map<Column, Integer> cells = new LinkedHashMap<>();

    SourceRows(Reader reader, Catalog catalog, SourceContract.Columns wanted) {
        this.table = catalog.requireTable(wanted.tableId());
        this.select = new KeyedSelect(reader, table);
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

    Future<SourceContract.Rows> scan(@Nullable String after, int limit, PageSize size) {
        return select.page(projection, RowKeys.beyond(table, after), limit, size)
                .map(page -> rows(page.rows(), List.of()));
    }

    Future<SourceContract.Rows> fetch(SourceContract.Fetch request, PageSize size) {
        List<String> keys = request.keys();
        if (!request.paged()) {
            return select.rows(projection, Condition.TRUE, keys).map(rows -> rows(rows, List.of()));
        }
        List<String> asked = keys.subList(0, Math.min(keys.size(), size.rows()));
        return select.page(projection, RowKeys.matching(table, asked), asked.size(), size)
                .map(page -> rows(
                        page.rows(),
                        page.cut()
                                ? keys.stream()
                                        .filter(key -> !page.rows().containsKey(key))
                                        .toList()
                                : List.copyOf(keys.subList(asked.size(), keys.size()))));
    }

    Future<SourceContract.Count> count(@Nullable String after) {
        return select.reader().count(table, RowKeys.beyond(table, after)).map(SourceContract.Count::new);
    }

    private SourceContract.Rows rows(Map<String, Object[]> selected, List<String> unread) {
        return new SourceContract.Rows(
                selected.entrySet().stream()
                        .map(row -> row(row.getKey(), row.getValue()))
                        .toList(),
                unread);
    }

    private SourceContract.Row row(String key, Object[] selected) {
        Floats vector = null;
        List<String> texts = new ArrayList<>();
        for (Map.Entry<Column, Integer> cell : cells.entrySet()) {
            if (cell.getKey().kind() != ValueKind.VECTOR) {
                texts.add(IndexedText.plain(cell.getKey(), selected[cell.getValue()]));
            } else if (selected[cell.getValue()] instanceof float[] values) {
                vector = new Floats(values);
            }
        }
        return new SourceContract.Row(key, vector, texts);
    }
}
