package dev.plinth.store.postgres.sql;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Database;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;

/**
 * Writes a cron job's statement, and the temporary views that hide the real tables of the same names from it. As in a
 * view, every name is in lower case.
 */
public final class PostgresStatementSql {
    private PostgresStatementSql() {}

    public static String text(SqlView statement) {
        return statement.text().tokens().stream()
                .map(token -> token.kind() == ViewText.Kind.QUOTED_NAME ? Sql.quoteFolded(token.text()) : token.text())
                .collect(joining());
    }

    /** PostgreSQL writes through a plain view to its table, but not through one with an offset. */
    public static String createView(PostgresNames names, SqlView.Source source) {
        String columns = source.fields().stream()
                .filter(field -> field.readable().isTrue())
                .map(field -> Sql.quote(field.column().name()) + " AS " + Sql.quoteFolded(field.name()))
                .collect(joining(", "));
        return "CREATE TEMPORARY VIEW " + Sql.quoteFolded(source.name()) + " AS SELECT " + columns + " FROM "
                + names.table(source.table().tableName())
                + (source.table().database().equals(Database.SYSTEM) ? " OFFSET 0" : "");
    }

    public static String dropView(SqlView.Source source) {
        return "DROP VIEW pg_temp." + Sql.quoteFolded(source.name());
    }
}
