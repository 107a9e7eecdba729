package dev.plinth.query.search;

import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.query.plan.Projection;
import dev.plinth.store.read.ColumnPath;
import io.vertx.core.Future;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;

/** Marks the keywords in the found rows' fields, all of which the caller may read. */
final class Highlights {
    private final Bus bus;
    private final KeywordSearch.Language language;
    private final String query;
    private final List<Column> columns;
    private final List<Integer> cells;

    /** Adds the fields to what the projection selects. */
    Highlights(Bus bus, SearchableColumns searchable, String query, Projection projection) {
        this.bus = bus;
        this.language = searchable.keywords().language();
        this.query = query;
        this.columns = searchable.keywordColumns();
        this.cells = columns.stream()
                .map(column -> projection.value(ColumnPath.of(column)))
                .toList();
    }

    /** For each row, the passages of each field that has any. */
    Future<List<Map<String, String>>> of(List<Object[]> rows, AnswerMemory memory) {
        // The texts are copied without their markup, and again if they go to another node.
        rows.forEach(row -> cells.forEach(cell -> memory.charge(HeapSize.of(row[cell]))));
        List<String> texts = rows.stream()
                .flatMap(row -> IntStream.range(0, columns.size())
                        .mapToObj(index -> IndexedText.plain(columns.get(index), row[cells.get(index)])))
                .toList();
        return bus.call(IndexContract.HIGHLIGHT, new IndexContract.Highlight(language, query, texts))
                .map(answer -> answer.passages().stream()
                        .gather(Gatherers.windowFixed(columns.size()))
                        .map(this::byField)
                        .toList());
    }

    private Map<String, String> byField(List<String> passages) {
        Map<String, String> byField = new LinkedHashMap<>();
        for (int index = 0; index < columns.size(); index++) {
            if (!passages.get(index).isEmpty()) {
                byField.put(columns.get(index).name(), passages.get(index));
            }
        }
        return byField;
    }
}
