package dev.plinth.store.mysql.schema;

import static dev.plinth.store.sql.Sql.quote;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.schema.AffectedRows;
import java.util.List;

/** Counts the rows that a change would lose or that stand in its way. */
record MySqlRowCounter(SchemaSession session) {
    long count(AffectedRows rows) {
        String all = "SELECT COUNT(*) AS count FROM " + session.names().table(rows.table());
        return switch (rows) {
            case AffectedRows.All _ -> number(all);
            case AffectedRows.WithValue some -> number(all + " WHERE " + present(some.columns(), " OR "));
            case AffectedRows.WithoutValue none -> number(all + " WHERE " + quote(none.column()) + " IS NULL");
            case AffectedRows.Unfit unfit -> new ColumnValues(session, unfit.table(), unfit.conversion()).countUnfit();
            case AffectedRows.Duplicated same ->
                number(
                        "SELECT COALESCE(SUM(count), 0) FROM (%s AS t WHERE %s GROUP BY %s HAVING COUNT(*) > 1) AS duplicated"
                                .formatted(
                                        all,
                                        present(same.columns(), " AND "),
                                        same.columns().stream()
                                                .map(column -> "t." + quote(column))
                                                .collect(joining(", "))));
            case AffectedRows.Orphaned(TableName _, Join join) ->
                number(
                        "%1$s AS child WHERE child.%2$s IS NOT NULL AND NOT EXISTS (SELECT 1 FROM %3$s AS parent WHERE parent.%4$s = child.%2$s)"
                                .formatted(
                                        all,
                                        quote(join.from().name()),
                                        session.names().table(join.target()),
                                        quote(join.to().name())));
        };
    }

    private long number(String sql) {
        return session.first(sql).getLong(0);
    }

    private static String present(List<String> columns, String joiner) {
        return columns.stream().map(column -> quote(column) + " IS NOT NULL").collect(joining(joiner));
    }
}
