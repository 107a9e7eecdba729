package dev.plinth.query.read;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.access.Access;
import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import dev.plinth.query.plan.AggregatePlanner;
import dev.plinth.query.plan.ListScope;
import dev.plinth.store.read.Aggregation;
import io.vertx.core.Future;
import java.util.List;
import java.util.stream.Stream;

/** Runs an aggregate and renders its items. */
public final class Aggregator {
    private final MeteredReader reader;

    public Aggregator(MeteredReader reader) {
        this.reader = reader;
    }

    /** With no page asked for, all groups come back or none: a silent cut would look like a whole answer. */
    public Future<Page> aggregate(Access access, Table table, ListScope listable, AggregateRequest request) {
        boolean whole = request.limit() == Query.UNLIMITED;
        int limit = whole ? access.limits().perPage() : Lister.limitOf(request.limit(), access.limits());
        Aggregation aggregation =
                new AggregatePlanner(access, table).plan(request, listable.matching(), whole ? limit + 1 : limit);
        return reader.aggregate(aggregation).compose(rows -> {
            if (rows.size() > limit) {
                throw ErrorCode.LIMIT_EXCEEDED.because(
                        "There are more than " + limit + " groups (MAX_PER_PAGE). Ask for them with page and perPage.");
            }
            return reader.memory()
                    .rendering(() -> render(request, columns(aggregation), rows))
                    .map(items -> new Page(items, Page.NOT_COUNTED, Page.NOT_COUNTED, null));
        });
    }

    private byte[] render(AggregateRequest request, List<Column> columns, List<Object[]> rows) {
        List<String> keys = AggregatePlanner.keys(request);
        return reader.memory().render(out -> {
            out.writeStartArray();
            for (Object[] row : rows) {
                out.writeStartObject();
                for (int cell = 0; cell < row.length; cell++) {
                    out.writeFieldName(keys.get(cell));
                    Values.write(
                            columns.get(cell), row[cell], request.rendering().bigNumbersAsText(), out);
                }
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }

    /** For each cell, a column of its type: a value is written as a plain read of it would be. */
    private static List<Column> columns(Aggregation aggregation) {
        Stream<Column> groups = aggregation.groups().stream()
                .map(group -> group.period() == null ? group.path().column() : ofType(ColumnType.TEXT));
        Stream<Column> measures = aggregation.measures().stream().map(measure -> switch (measure.statistic()) {
            case COUNT, COUNT_DISTINCT -> ofType(ColumnType.INT);
            case SUM, AVERAGE -> ofType(measure.kind() == ValueKind.FLOAT ? ColumnType.FLOAT : ColumnType.DECIMAL);
            case MINIMUM, MAXIMUM -> requireNonNull(measure.path()).column();
        });
        return Stream.concat(groups, measures).toList();
    }

    private static Column ofType(ColumnType type) {
        return Column.plain(0, "", type);
    }
}
