package dev.plinth.store.postgres.sql;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Column;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.sql.ConditionSql;
import dev.plinth.store.sql.FromClause;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;
import dev.plinth.store.view.ViewText.Token;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Writes a view as a subquery. Its sources are common table expressions that hide the real tables of the same names.
 * Inside, every name is in lower case, which is what PostgreSQL makes of an unquoted one.
 */
public final class PostgresViewSql {
    private final Sql sql;
    private final SqlView view;

    private PostgresViewSql(Sql sql, SqlView view) {
        this.sql = sql;
        this.view = view;
    }

    /** The view over sources of the right types that read no table. */
    public static String overEmptySources(PostgresNames names, SqlView view) {
        PostgresViewSql writer = new PostgresViewSql(new Sql(new PostgresDialect(names)), view);
        writer.write(
                "*",
                source -> writer.sql.each(
                        source.fields(),
                        ", ",
                        field -> writer.alias(
                                writer.sql.append("NULL::").append(PostgresTypes.typeInView(field)), field)));
        return writer.sql.text();
    }

    /** What writes the view wherever a statement selects from its result. */
    public static Consumer<Sql> result(SqlView view, List<Column> columns) {
        String cells = Stream.concat(
                        columns.stream().map(PostgresViewSql::cell),
                        Stream.of("row_number() OVER () AS " + Sql.quote(SqlView.POSITION.name())))
                .collect(joining(", "));
        return sql -> {
            PostgresViewSql writer = new PostgresViewSql(sql.append("("), view);
            writer.write(cells, writer::visibleRows);
            sql.append(")");
        };
    }

    private static String cell(Column column) {
        String inside = "body." + Sql.quoteFolded(column.name());
        String typed = PostgresTypes.outOfView(column, inside);
        return typed + " AS " + Sql.quote(column.name());
    }

    private void write(String cells, Consumer<SqlView.Source> selectList) {
        sql.append(view.sources().isEmpty() ? "" : "WITH ").each(view.sources(), ", ", source -> {
            sql.append(Sql.quoteFolded(source.name())).append(" AS NOT MATERIALIZED (SELECT ");
            selectList.accept(source);
            sql.append(")");
        });
        sql.append(" SELECT ").append(cells).append(" FROM (");
        for (Token token : new KeyGrouping(view).completed()) {
            sql.append(token.kind() == ViewText.Kind.QUOTED_NAME ? Sql.quoteFolded(token.text()) : token.text());
        }
        sql.append(") AS body");
    }

    private void visibleRows(SqlView.Source source) {
        FromClause from = new FromClause(sql, source.table());
        sql.each(source.fields(), ", ", field -> {
            if (!field.readable().isTrue()) {
                ConditionSql.write(sql.append("CASE WHEN "), from.aliasOf(List.of()), field.readable());
                sql.append(" THEN ");
            }
            from.column(ColumnPath.of(field.column())).append("::").append(PostgresTypes.typeInView(field));
            alias(sql.append(field.readable().isTrue() ? "" : " END"), field);
        });
        from.write(source.rows());
    }

    private void alias(Sql expression, SqlView.Field field) {
        expression.append(" AS ").append(Sql.quoteFolded(field.name()));
    }
}
