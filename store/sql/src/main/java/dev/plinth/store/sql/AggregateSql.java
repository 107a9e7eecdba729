package dev.plinth.store.sql;

import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.ColumnPath;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes a grouped read. It sorts outside the grouping, where numbers are still numbers and not yet text. */
public final class AggregateSql {
    private final Sql sql;
    private final Aggregation aggregation;
    private final List<ValueKind> kinds;

    private AggregateSql(Sql sql, Aggregation aggregation) {
        this.sql = sql;
        this.aggregation = aggregation;
        this.kinds = Stream.concat(
                        aggregation.groups().stream().map(Aggregation.Group::kind),
                        aggregation.measures().stream().map(Aggregation.Measure::kind))
                .toList();
    }

    public static Sql of(Sql sql, Aggregation aggregation) {
        return new AggregateSql(sql, aggregation).write();
    }

    private Sql write() {
        sql.append("SELECT ")
                .each(
                        positions(kinds.size()),
                        ", ",
                        position -> sql.output(kinds.get(position), hasFixedScale(position), cell(position)));
        sql.append(" FROM (");
        grouped();
        sql.append(") AS grouped");
        sql.append(aggregation.order().isEmpty() ? "" : " ORDER BY ").each(aggregation.order(), ", ", ranking -> {
            sql.ordered(kinds.get(ranking.position()), false, cell(ranking.position()));
            SelectSql.direction(sql, ranking.descending(), true);
        });
        return SelectSql.page(sql, aggregation.offset(), aggregation.limit());
    }

    private void grouped() {
        FromClause from = new FromClause(sql, aggregation.table());
        List<Aggregation.Group> groups = aggregation.groups();
        sql.append("SELECT ").each(positions(kinds.size()), ", ", position -> {
            if (position < groups.size()) {
                group(from, groups.get(position));
            } else {
                measure(from, aggregation.measures().get(position - groups.size()));
            }
            sql.append(" AS c").append(position);
        });
        from.write(aggregation.where());
        sql.append(groups.isEmpty() ? "" : " GROUP BY ")
                .each(positions(groups.size()), ", ", position -> sql.append(position + 1L));
    }

    private void group(FromClause from, Aggregation.Group group) {
        if (group.period() == null) {
            sql.distinct(group.kind(), () -> from.column(group.path()));
        } else {
            sql.dialect().period(sql, () -> from.column(group.path()), group.period());
        }
    }

    private void measure(FromClause from, Aggregation.Measure measure) {
        sql.append(
                switch (measure.statistic()) {
                    case COUNT -> "count(";
                    case COUNT_DISTINCT -> "count(DISTINCT ";
                    case SUM -> "sum(";
                    case AVERAGE -> "avg(";
                    case MINIMUM -> "min(";
                    case MAXIMUM -> "max(";
                });
        ColumnPath path = measure.path();
        if (path == null) {
            sql.append("*");
        } else if (measure.statistic() == Aggregation.Statistic.COUNT_DISTINCT) {
            sql.distinct(path.column().kind(), () -> from.column(path));
        } else {
            sql.ordered(measure.kind(), false, () -> from.column(path));
        }
        sql.append(")");
    }

    private boolean hasFixedScale(int position) {
        int groups = aggregation.groups().size();
        if (position < groups) {
            return aggregation.groups().get(position).path().column().options().precision() != null;
        }
        Aggregation.Measure measure = aggregation.measures().get(position - groups);
        return measure.statistic() != Aggregation.Statistic.AVERAGE
                && measure.path() != null
                && measure.path().column().options().precision() != null;
    }

    private Runnable cell(int position) {
        return () -> sql.append("grouped.c").append(position);
    }

    private static List<Integer> positions(int count) {
        return IntStream.range(0, count).boxed().toList();
    }
}
