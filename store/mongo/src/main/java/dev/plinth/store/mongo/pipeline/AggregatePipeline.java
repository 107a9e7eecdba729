package dev.plinth.store.mongo.pipeline;

import static dev.plinth.store.mongo.pipeline.JsonFilter.operator;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.mongo.catalog.SchemaDependencies;
import dev.plinth.store.mongo.document.Decimals;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.MongoTypes;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.read.Aggregation;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Writes a grouped read. Exact numbers are summed as 128-bit decimals, where integers cannot overflow. */
public final class AggregatePipeline {
    private static final int GROUP_DIGITS = 4;
    private static final int AVERAGE_DIGITS = 16;

    private final Aggregation aggregation;
    private final FilterStages source;
    private final Joins joins;
    private final Document accumulators = new Document();
    private final Document cells = new Document();

    public AggregatePipeline(SchemaDependencies footprint, Aggregation aggregation) {
        this.aggregation = aggregation;
        this.source = new FilterStages(footprint, aggregation.table().tableName()).filter(aggregation.where());
        this.joins = new Joins(source, "%joined");
        Document key = new Document();
        aggregation.groups().forEach(group -> group(key, group));
        accumulators.put(MongoNames.ID, key.isEmpty() ? null : key);
        aggregation.measures().forEach(this::measure);
        joins.write();
        source.add("$group", accumulators).add("$addFields", cells);
        Document order = new Document();
        aggregation
                .order()
                .forEach(ranking -> order.putIfAbsent(cell(ranking.position()), ranking.descending() ? -1 : 1));
        if (!order.isEmpty()) {
            source.add("$sort", order);
        }
        source.page(aggregation.offset(), aggregation.limit());
        source.stages()
                .add(Queries.keeping(cells.keySet().stream()
                        .flatMap(cell -> Stream.of(cell, cell + "count", cell + "sum"))
                        .toList()));
    }

    public List<Document> stages() {
        return source.stages();
    }

    /** MongoDB gives no row for no documents, even where there are no groups. */
    public List<Object[]> rowsOfNoDocuments() {
        boolean total = aggregation.groups().isEmpty() && aggregation.offset() == 0;
        return total ? List.<Object[]>of(decode(new Document())) : List.of();
    }

    private void group(Document key, Aggregation.Group group) {
        String cell = cell(cells.size());
        String value = "$" + joins.path(group.path());
        key.put(
                cell,
                group.period() == null
                        ? value
                        : operator(
                                "$substrBytes",
                                value,
                                0,
                                switch (group.period()) {
                                    case DAY -> "2024-12-31".length();
                                    case MONTH -> "2024-12".length();
                                    case YEAR -> "2024".length();
                                }));
        cells.put(cell, "$_id." + cell);
    }

    private void measure(Aggregation.Measure measure) {
        String cell = cell(cells.size());
        if (measure.path() == null) {
            cells.put(cell, accumulate(cell + "count", "$sum", 1));
            return;
        }
        String value = "$" + joins.path(measure.path());
        Object number = measure.kind() == ValueKind.DECIMAL ? new Document("$toDecimal", value) : value;
        String count = accumulate(cell + "count", "$sum", operator("$cond", operator("$gt", value, null), 1, 0));
        cells.put(
                cell,
                switch (measure.statistic()) {
                    case COUNT -> count;
                    case COUNT_DISTINCT -> new Document("$size", accumulate(cell + "values", "$addToSet", value));
                    case SUM -> operator("$cond", count, accumulate(cell + "sum", "$sum", number), null);
                    case AVERAGE ->
                        operator(
                                "$cond",
                                count,
                                operator("$divide", accumulate(cell + "sum", "$sum", number), count),
                                null);
                    case MINIMUM -> accumulate(cell, "$min", value);
                    case MAXIMUM -> accumulate(cell, "$max", value);
                });
    }

    private String accumulate(String field, String accumulator, Object expression) {
        accumulators.put(field, new Document(accumulator, expression));
        return "$" + field;
    }

    public Object[] decode(Document document) {
        List<Aggregation.Group> groups = aggregation.groups();
        Object[] row = new Object[cells.size()];
        Arrays.setAll(
                row,
                index -> index < groups.size()
                        ? decode(groups.get(index), document.get(cell(index)))
                        : decode(aggregation.measures().get(index - groups.size()), document, cell(index)));
        return row;
    }

    /** The period of a null is the empty text. */
    private static @Nullable Object decode(Aggregation.Group group, @Nullable Object stored) {
        return group.period() == null
                ? MongoTypes.decode(group.path().column(), stored)
                : "".equals(stored) ? null : stored;
    }

    private static @Nullable Object decode(Aggregation.Measure measure, Document document, String cell) {
        Object stored = document.get(cell);
        return switch (measure.statistic()) {
            case COUNT, COUNT_DISTINCT -> stored instanceof Number count ? count.longValue() : 0L;
            case MINIMUM, MAXIMUM ->
                MongoTypes.decode(requireNonNull(measure.path()).column(), stored);
            case SUM, AVERAGE -> {
                if (!(stored instanceof Number number)) {
                    yield null;
                }
                if (measure.kind() == ValueKind.FLOAT) {
                    yield number.doubleValue();
                }
                BigDecimal sum = Decimals.read(document.get(cell + "sum", Number.class));
                yield measure.statistic() == Aggregation.Statistic.SUM
                        ? sum
                        : average(sum, Decimals.read(document.get(cell + "count", Number.class)));
            }
        };
    }

    /** To as many places as PostgreSQL gives: sixteen digits or more, counted in groups of four. */
    private static BigDecimal average(BigDecimal sum, BigDecimal count) {
        int groups = weight(sum) - weight(count) - (leadingGroup(sum) <= leadingGroup(count) ? 1 : 0);
        return sum.divide(count, Math.max(sum.scale(), AVERAGE_DIGITS - GROUP_DIGITS * groups), RoundingMode.HALF_UP);
    }

    private static int weight(BigDecimal number) {
        return number.signum() == 0 ? 0 : Math.floorDiv(number.precision() - number.scale() - 1, GROUP_DIGITS);
    }

    private static int leadingGroup(BigDecimal number) {
        return number.abs().movePointLeft(GROUP_DIGITS * weight(number)).intValue();
    }

    private static String cell(int position) {
        return "c" + position;
    }
}
