package dev.plinth.store.sql;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Output;
import dev.plinth.store.read.Select;
import dev.plinth.store.view.SqlView;
import java.util.List;

/** Writes a select or a count. */
public final class SelectSql {
    private final Sql sql;
    private final Select select;
    private final FromClause from;

    private SelectSql(Sql sql, Select select) {
        this.sql = sql;
        this.select = select;
        this.from = new FromClause(sql, select.table());
    }

    public static Sql select(Sql sql, Select select) {
        SelectSql writer = new SelectSql(sql, select);
        if (select.window() == null) {
            writer.plain();
        } else {
            writer.windowed(select.window());
        }
        return page(sql, select.offset(), select.limit());
    }

    public static Sql count(Sql sql, Table table, Condition where) {
        sql.append("SELECT ").output(ValueKind.INTEGER, false, () -> sql.append("count(*)"));
        new FromClause(sql, table).write(where);
        return sql;
    }

    /** The limit is written out: as a parameter it would make PostgreSQL plan every execution afresh. */
    static Sql page(Sql sql, long offset, int limit) {
        sql.append(" LIMIT ").append(limit);
        return offset == 0 ? sql : sql.append(" OFFSET ").value(ValueKind.INTEGER, offset);
    }

    /** Says where nulls go only if there can be any, so that an index of either kind serves the other columns. */
    static void direction(Sql sql, boolean descending, boolean nullable) {
        sql.append(descending ? " DESC" : "");
        if (nullable) {
            sql.append(sql.dialect().nullsLowest(descending));
        }
    }

    private void plain() {
        select.order().forEach(order -> from.aliasOf(order.path().steps()));
        sql.append("SELECT ").each(select.outputs(), ", ", this::output);
        from.write(select.where());
        orderBy();
    }

    /** The rank is one more cell at the end of each row, which decoding leaves behind. */
    private void windowed(Select.Window window) {
        sql.append("SELECT * FROM (SELECT ")
                .each(select.outputs(), ", ", this::output)
                .append(", row_number() OVER (PARTITION BY ");
        from.column(ColumnPath.of(window.column()));
        orderBy();
        sql.append(") AS \"@rank\"");
        from.write(select.where());
        sql.append(") AS ranked WHERE \"@rank\" - ")
                .value(ValueKind.INTEGER, window.offset())
                .append(" BETWEEN 1 AND ")
                .append(window.limit())
                .append(" ORDER BY \"@rank\"");
    }

    private void output(Output output) {
        switch (output) {
            case Output.Value(ColumnPath path) -> sql.output(path.column(), () -> from.column(path));
            case Output.Holds(List<ColumnPath.Step> steps, Condition condition) ->
                sql.output(ValueKind.BOOLEAN, false, () -> {
                    ConditionSql.write(sql.append("(("), from.aliasOf(steps), condition);
                    sql.append(") IS TRUE)");
                });
        }
    }

    private boolean isOwn(ColumnPath path) {
        return path.steps().isEmpty()
                && select.table().definition().kind() != TableDefinition.Kind.ADOPTED
                && !select.table().tableName().equals(SqlView.RESULT);
    }

    private void orderBy() {
        sql.append(select.order().isEmpty() ? "" : " ORDER BY ").each(select.order(), ", ", order -> {
            sql.ordered(order.path().column().kind(), isOwn(order.path()), () -> from.column(order.path()));
            direction(sql, order.descending(), order.path().nullable());
        });
    }
}
