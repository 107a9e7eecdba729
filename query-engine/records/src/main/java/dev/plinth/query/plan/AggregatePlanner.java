package dev.plinth.query.plan;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.Aggregation.Period;
import dev.plinth.store.read.Aggregation.Statistic;
import dev.plinth.store.read.ColumnPath;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the spellings of groups and measures, such as {@code month(InvoiceDate)} and {@code sum(Total)}. */
public final class AggregatePlanner {
    private static final int MOST_TERMS = 64;
    private static final Pattern CALL = Pattern.compile("(\\w+)\\((.*)\\)");
    private static final Map<String, Period> PERIODS =
            Map.of("day", Period.DAY, "month", Period.MONTH, "year", Period.YEAR);
    private static final Map<String, Statistic> STATISTICS = Map.of(
            "count",
            Statistic.COUNT,
            "countDistinct",
            Statistic.COUNT_DISTINCT,
            "sum",
            Statistic.SUM,
            "avg",
            Statistic.AVERAGE,
            "min",
            Statistic.MINIMUM,
            "max",
            Statistic.MAXIMUM);

    private final Table table;
    private final Paths paths;

    public AggregatePlanner(Access access, Table table) {

        this.table = table;
        this.paths = new Paths(access);
    }

    /** The keys of each item of the answer, in the order of its cells. */
    public static List<String> keys(AggregateRequest request) {
        return Stream.concat(request.groupBy().stream(), request.measures().stream())
                .toList();
    }

    public Aggregation plan(AggregateRequest request, Condition where, int limit) {
        List<String> keys = keys(request);
        if (keys.isEmpty()
                || keys.size() + request.sort().size() > MOST_TERMS
                || Set.copyOf(keys).size() < keys.size()) {
            throw invalid("groupBy, aggregate and sort need 1 to " + MOST_TERMS
                    + " terms between them, with no group or measure twice");
        }
        List<Aggregation.Ranking> order = new ArrayList<>(
                request.sort().stream().map(key -> ranking(keys, key)).toList());
        IntStream.range(0, request.groupBy().size())
                .forEach(position -> order.add(new Aggregation.Ranking(position, false)));
        return new Aggregation(
                table,
                where,
                request.groupBy().stream().map(this::group).toList(),
                request.measures().stream().map(this::measure).toList(),
                order,
                request.offset(),
                limit);
    }

    private Aggregation.Group group(String spelling) {
        Matcher call = CALL.matcher(spelling);
        if (!call.matches()) {
            return new Aggregation.Group(paths.resolve(table, PathSyntax.path(spelling), "group by"), null);
        }
        Period period = PERIODS.get(call.group(1));
        if (period == null) {
            throw invalid(
                    "groupBy takes fields, day(field), month(field) and year(field), not " + call.group(1) + "()");
        }
        ColumnPath path = paths.resolve(table, PathSyntax.path(call.group(2)), "group by");
        if (path.column().kind() != ValueKind.DATE && path.column().kind() != ValueKind.INSTANT) {
            throw invalid(call.group(1) + "() takes a date or a time, which \""
                    + path.column().name() + "\" is not");
        }
        return new Aggregation.Group(path, period);
    }

    private Aggregation.Measure measure(String spelling) {
        Matcher call = CALL.matcher(spelling);
        Statistic statistic = call.matches() ? STATISTICS.get(call.group(1)) : null;
        if (statistic == null) {
            throw invalid("aggregate takes count(), and count, countDistinct, sum, avg, min or max of a field, not "
                    + Json.excerpt(TextNode.valueOf(spelling)));
        }
        if (statistic == Statistic.COUNT
                && List.of("", "*").contains(call.group(2).strip())) {
            return new Aggregation.Measure(statistic, null);
        }
        ColumnPath path = paths.resolve(table, PathSyntax.path(call.group(2)), "aggregate");
        ValueKind kind = path.column().kind();
        boolean fits = switch (statistic) {
            case COUNT, COUNT_DISTINCT -> true;
            case SUM, AVERAGE -> kind.isNumeric();
            case MINIMUM, MAXIMUM -> kind != ValueKind.BOOLEAN && kind != ValueKind.UUID;
        };
        if (!fits) {
            throw invalid(call.group(1) + "() cannot take \"" + path.column().name() + "\", which is of type "
                    + path.column().type().apiName());
        }
        return new Aggregation.Measure(statistic, path);
    }

    private static Aggregation.Ranking ranking(List<String> keys, String spelling) {
        boolean descending = spelling.startsWith("-");
        int position = keys.indexOf(descending ? spelling.substring(1) : spelling);
        if (position < 0) {
            throw invalid("An aggregate sorts by its own groups and measures: " + String.join(", ", keys));
        }
        return new Aggregation.Ranking(position, descending);
    }

    private static PlinthException invalid(String message) {
        return ErrorCode.INVALID_REQUEST.because(message + ".");
    }
}
