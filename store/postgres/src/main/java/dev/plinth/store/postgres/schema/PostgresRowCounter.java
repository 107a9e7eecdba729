package dev.plinth.store.postgres.schema;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.postgres.sql.PostgresNames;
import dev.plinth.store.postgres.sql.PostgresTypes;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.Conversion;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.sql.SqlSession;
import dev.plinth.store.sql.ValueLength;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import java.util.List;
import java.util.stream.Stream;

/** Counts the rows that a change would lose or that stand in its way. */
final class PostgresRowCounter {
    private final SqlSession session;
    private final PostgresNames names;

    PostgresRowCounter(SqlSession session, PostgresNames names) {
        this.session = session;
        this.names = names;
    }

    long count(AffectedRows rows) {
        String table = names.table(rows.table());
        String all = "SELECT count(*) FROM " + table;
        return switch (rows) {
            case AffectedRows.All _ -> number(all);
            case AffectedRows.WithValue some -> number(all + " WHERE num_nonnulls(" + list(some.columns()) + ") > 0");
            case AffectedRows.WithoutValue none -> number(all + " WHERE " + quote(none.column()) + " IS NULL");
            case AffectedRows.Unfit unfit -> unfit(table, unfit.conversion());
            case AffectedRows.Duplicated same ->
                number(
                        "SELECT coalesce(sum(count), 0)::int8 FROM (%1$s WHERE num_nulls(%2$s) = 0 GROUP BY %2$s HAVING count(*) > 1) AS groups"
                                .formatted(all, list(same.columns())));
            case AffectedRows.Orphaned(TableName _, Join join) ->
                number(
                        "%1$s AS child WHERE child.%2$s IS NOT NULL AND NOT EXISTS (SELECT FROM %3$s AS parent WHERE parent.%4$s = child.%2$s)"
                                .formatted(
                                        all,
                                        quote(join.from().name()),
                                        names.table(join.target()),
                                        quote(join.to().name())));
        };
    }

    /** The values are judged here, by the code that judges every write, since SQL knows nothing of patterns or choices. */
    private long unfit(String table, Conversion conversion) {
        return Stream.of(ValueLength.values())
                .mapToLong(length -> unfit(table, conversion, length))
                .sum();
    }

    private long unfit(String table, Conversion conversion, ValueLength length) {
        String text = PostgresTypes.asText(conversion);
        session.run("DECLARE converted NO SCROLL CURSOR FOR SELECT %s FROM %s WHERE %s"
                .formatted(text, table, length.of(text)));
        long unfit = 0;
        RowSet<Row> values;
        do {
            values = session.run("FETCH " + length.rowsAtOnce() + " FROM converted");
            unfit += values.stream()
                    .filter(row -> !conversion.accepts(row.getString(0)))
                    .count();
        } while (values.size() == length.rowsAtOnce());
        session.run("CLOSE converted");
        return unfit;
    }

    private long number(String sql) {
        return session.run(sql).iterator().next().getLong(0);
    }

    private static String list(List<String> columns) {
        return columns.stream().map(Sql::quote).collect(joining(", "));
    }
}
