package dev.plinth.store.mongo.pipeline;

import dev.plinth.store.mongo.catalog.SchemaDependencies;
import dev.plinth.store.read.Order;
import dev.plinth.store.read.Select;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Writes a select. Rows are joined as late as can be: after the page is cut, unless the order needs them. */
public final class SelectPipeline {
    private static final String RANK = "%rank";

    private final Select select;
    private final FilterStages source;
    private final List<Function<Document, @Nullable Object>> cells;

    public SelectPipeline(SchemaDependencies footprint, Select select) {
        this.select = select;
        this.source = new FilterStages(footprint, select.table().tableName());
        if (select.window() != null) {
            windowed(select.window());
        } else if (select.order().stream()
                .allMatch(order -> order.path().steps().isEmpty())) {
            // Sorted first, the rows need looking up only until the page is full.
            source.match(FilterStages.part(select.where(), true));
            sort(select.order());
            source.match(FilterStages.part(select.where(), false));
        } else {
            source.filter(select.where());
            sort(select.order());
        }
        source.page(select.offset(), select.limit());
        Joins shown = new Joins(source, "%shown");
        this.cells = select.outputs().stream().map(shown::output).toList();
        shown.write();
        shown.project();
    }

    public List<Document> stages() {
        return source.stages();
    }

    public Object[] decode(Document document) {
        Object[] row = new Object[cells.size()];
        Arrays.setAll(row, index -> cells.get(index).apply(document));
        return row;
    }

    private void sort(List<Order> order) {
        if (!order.isEmpty()) {
            source.add("$sort", sortKeys(order));
        }
    }

    /** A running count, because {@code $documentNumber} takes only one field to sort by. */
    private void windowed(Select.Window window) {
        source.filter(select.where());
        Document order = sortKeys(select.order().isEmpty() ? Order.byKey(select.table()) : select.order());
        Document soFar =
                new Document("$sum", 1).append("window", new Document("documents", List.of("unbounded", "current")));
        source.add(
                        "$setWindowFields",
                        new Document("partitionBy", "$" + source.field(window.column()))
                                .append("sortBy", order)
                                .append("output", new Document(RANK, soFar)))
                .add(
                        "$match",
                        new Document(
                                RANK,
                                new Document("$gt", window.offset()).append("$lte", window.offset() + window.limit())))
                .add("$sort", new Document(RANK, 1));
    }

    /** MongoDB's own order is the one wanted: an absent field lowest, and text by its bytes in UTF-8. */
    private Document sortKeys(List<Order> order) {
        Joins joins = new Joins(source, "%sorted");
        Document keys = new Document();
        order.forEach(each -> keys.putIfAbsent(joins.path(each.path()), each.descending() ? -1 : 1));
        joins.write();
        return keys;
    }
}
