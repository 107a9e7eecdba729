package dev.plinth.store.postgres.sql;

import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.read.Aggregation;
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
        List<Integer> cells = IntStream.range(0, kinds.size()).boxed().toList();
        sql.append("SELECT ")
                .each(cells, ", ", cell -> sql.append("grouped.c").append(cell).output(WireType.of(kinds.get(cell))));
        sql.append(" FROM (");
        grouped();
        sql.append(") AS grouped (")
                .each(cells, ", ", cell -> sql.append("c").append(cell))
                .append(")");
        sql.append(aggregation.order().isEmpty() ? "" : " ORDER BY ").each(aggregation.order(), ", ", ranking -> {
            sql.append("grouped.c").append(ranking.position()).inCodePointOrder(kinds.get(ranking.position()));
            SelectSql.direction(sql, ranking.descending(), true);
        });
        return SelectSql.page(sql, aggregation.offset(), aggregation.limit());
    }

    private void grouped() {
        FromClause from = new FromClause(sql, aggregation.table());
        List<Aggregation.Group> groups = aggregation.groups();
        sql.append("SELECT ").each(groups, ", ", group -> group(from, group));
        sql.append(groups.isEmpty() || aggregation.measures().isEmpty() ? "" : ", ")
                .each(aggregation.measures(), ", ", measure -> measure(from, measure));
        from.write(aggregation.where());
        sql.append(groups.isEmpty() ? "" : " GROUP BY ")
                .each(IntStream.rangeClosed(1, groups.size()).boxed().toList(), ", ", position -> sql.append(position));
    }

    /** Every session is in UTC, so that is the zone in which a day begins. */
    private void group(FromClause from, Aggregation.Group group) {
        if (group.period() == null) {
            from.column(group.path());
            return;
        }
        sql.append("to_char(");
        from.column(group.path())
                .append(
                        switch (group.period()) {
                            case DAY -> ", 'YYYY-MM-DD')";
                            case MONTH -> ", 'YYYY-MM')";
                            case YEAR -> ", 'YYYY')";
                        });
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
        if (measure.path() == null) {
            sql.append("*");
        } else {
            from.column(measure.path()).inCodePointOrder(measure.kind());
        }
        sql.append(")");
    }
}
