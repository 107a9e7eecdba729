package dev.plinth.store.mysql.sql;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.mysql.sql.AdminSqlText.Piece;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.sql.ConditionSql;
import dev.plinth.store.sql.FromClause;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.ViewText;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes a view as a subquery, with a common table expression for each of its sources. */
public final class MySqlViewSql {
    /** The server drops the order of a subquery that has no limit. */
    private static final String EVERY_ROW = " LIMIT 9223372036854775807";

    private static final Pattern LEADING_WITH = Pattern.compile("(?iU)\\s*WITH\\b(\\s+RECURSIVE\\b)?");

    private final MySqlDialect dialect;
    private final SqlView view;
    private final String body;

    /** Refuses what {@link AdminSqlText} does. */
    public MySqlViewSql(MySqlDialect dialect, SqlView view) {
        this.dialect = dialect;
        this.view = view;
        List<Piece> pieces = AdminSqlText.vet(view.text(), ViewText::refusal);
        boolean losesOrder = pieces.stream().anyMatch(piece -> piece.depth() == 0 && piece.is("order"))
                && pieces.stream().noneMatch(piece -> piece.depth() == 0 && piece.is("limit", "fetch"));
        this.body = pieces.stream().map(Piece::text).collect(joining()) + (losesOrder ? EVERY_ROW : "");
    }

    /** The view over sources of the right types that read no table. It gives no row. */
    public String overEmptySources() {
        Sql sql = new Sql(dialect);
        write(
                sql,
                () -> sql.append("*"),
                source -> sql.each(
                                source.fields(),
                                ", ",
                                field -> alias(sql.append("CAST(NULL AS " + MySqlTypes.typeInView(field) + ")"), field))
                        .append(" FROM DUAL WHERE FALSE"));
        return sql.append(" WHERE FALSE LIMIT 0").text();
    }

    /** What writes the view wherever a statement selects from its result. */
    public Consumer<Sql> result(List<Column> columns) {
        return sql -> {
            Runnable cells = () -> sql.each(columns, ", ", column -> cell(sql, column))
                    .append(", " + dialect.flavor().rowNumber() + " AS ")
                    .name(SqlView.POSITION);
            write(sql.append("("), cells, source -> visibleRows(sql, source));
            sql.append(")");
        };
    }

    private void cell(Sql sql, Column column) {
        Runnable inside = () -> sql.append("body.").append(Sql.quoteFolded(column.name()));
        if (column.kind() == ValueKind.TEXT || column.kind() == ValueKind.UUID) {
            dialect.distinctly(sql, inside);
        } else {
            inside.run();
        }
        sql.append(" AS ").name(column);
    }

    /** The sources join the view's own WITH, since MariaDB hides an outer one from what an inner one defines. */
    private void write(Sql sql, Runnable cells, Consumer<SqlView.Source> selectList) {
        Matcher own = LEADING_WITH.matcher(body);
        boolean joins = own.lookingAt() && !view.sources().isEmpty();
        Runnable sources = () -> sql.each(view.sources(), ", ", source -> {
            sql.append(Sql.quoteFolded(source.name())).append(" AS (SELECT ");
            selectList.accept(source);
            sql.append(")");
        });
        if (joins) {
            sql.append("SELECT ")
                    .write(cells)
                    .append(" FROM (" + own.group() + " ")
                    .write(sources);
            sql.append(", ").append(body.substring(own.end())).append(") AS body");
        } else {
            sql.append(view.sources().isEmpty() ? "" : "WITH ").write(sources);
            sql.append(" SELECT ").write(cells).append(" FROM (").append(body).append(") AS body");
        }
    }

    private static void visibleRows(Sql sql, SqlView.Source source) {
        FromClause from = new FromClause(sql, source.table());
        sql.each(source.fields(), ", ", field -> {
            if (!field.readable().isTrue()) {
                ConditionSql.write(sql.append("CASE WHEN "), from.aliasOf(List.of()), field.readable());
                sql.append(" THEN ");
            }
            alias(
                    from.column(ColumnPath.of(field.column()))
                            .append(field.readable().isTrue() ? "" : " END"),
                    field);
        });
        from.write(source.rows());
    }

    private static void alias(Sql expression, SqlView.Field field) {
        expression.append(" AS ").append(Sql.quoteFolded(field.name()));
    }
}
