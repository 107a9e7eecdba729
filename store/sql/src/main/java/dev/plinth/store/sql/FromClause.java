package dev.plinth.store.sql;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.ColumnPath;
import java.util.ArrayList;
import java.util.List;

/** A table and the left joins that its paths need, each made once. Ask for every path before writing it. */
public final class FromClause {
    private final Sql sql;
    private final Table table;
    private final String root;
    private final List<Joined> joins = new ArrayList<>();

    private record Joined(String source, ColumnPath.Step step, String alias) {}

    public FromClause(Sql sql, Table table) {
        this.sql = sql;
        this.table = table;
        this.root = sql.newAlias();
    }

    public String aliasOf(List<ColumnPath.Step> steps) {
        String alias = root;
        for (ColumnPath.Step step : steps) {
            alias = join(alias, step);
        }
        return alias;
    }

    public Sql column(ColumnPath path) {
        return sql.column(aliasOf(path.steps()), path.column());
    }

    public void write(Condition where) {
        sql.append(" FROM ").table(table.tableName(), root);
        for (Joined joined : joins) {
            sql.append(" LEFT JOIN ")
                    .table(joined.step().join().target(), joined.alias())
                    .append(" ON ");
            ConditionSql.writeJoin(
                    sql,
                    joined.source(),
                    joined.step().join(),
                    joined.alias(),
                    joined.step().condition());
        }
        if (!where.isTrue()) {
            ConditionSql.write(sql.append(" WHERE "), root, where);
        }
    }

    private String join(String source, ColumnPath.Step step) {
        for (Joined joined : joins) {
            if (joined.source().equals(source) && joined.step().equals(step)) {
                return joined.alias();
            }
        }
        joins.add(new Joined(source, step, sql.newAlias()));
        return joins.getLast().alias();
    }
}
