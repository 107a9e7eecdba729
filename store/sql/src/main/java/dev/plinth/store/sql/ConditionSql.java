package dev.plinth.store.sql;

import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import java.util.List;

/**
 * Writes a condition as SQL. A test of a null is unknown there, which AND, OR and WHERE already treat as false; only
 * negation has to be told so.
 */
public final class ConditionSql {
    private final Sql sql;
    private final String alias;

    private ConditionSql(Sql sql, String alias) {
        this.sql = sql;
        this.alias = alias;
    }

    public static void write(Sql sql, String alias, Condition condition) {
        new ConditionSql(sql, alias).write(condition);
    }

    /** {@code target.to = source.from}, and the condition on the target. */
    static void writeJoin(Sql sql, String source, Join join, String target, Condition condition) {
        sql.column(target, join.to()).append(" = ").column(source, join.from());
        if (!condition.isTrue()) {
            write(sql.append(" AND "), target, condition);
        }
    }

    private void write(Condition condition) {
        switch (condition) {
            case Condition.Constant constant -> sql.append(constant.value() ? "TRUE" : "FALSE");
            case Condition.And and ->
                sql.append("(").each(and.parts(), " AND ", this::write).append(")");
            case Condition.Or or ->
                sql.append("(").each(or.parts(), " OR ", this::write).append(")");
            case Condition.Not not -> negate(not.condition());
            case Condition.IsNull isNull -> sql.column(alias, isNull.column()).append(" IS NULL");
            case Condition.Compare(Column column, Comparison comparison, Object value) ->
                sql.dialect().compare(sql, subject(column), column.storedKind(), comparison, value);
            case Condition.In(Column column, List<Object> values) ->
                sql.dialect().oneOf(sql, subject(column), column.storedKind(), values);
            case Condition.Matches(Column column, TextMatch match) ->
                sql.dialect().matches(sql, subject(column), match);
            case Condition.HasChoice(Column column, List<String> choices) ->
                sql.dialect().hasChoice(sql, subject(column), choices);
            case Condition.InsideJson(Column column, List<String> path, JsonPredicate test) ->
                sql.dialect().insideJson(sql, subject(column), path, test);
            case Condition.Exists exists -> exists(exists);
        }
    }

    /** The first two forms are those that the planner can turn into an index scan or an anti-join. */
    private void negate(Condition condition) {
        switch (condition) {
            case Condition.IsNull isNull -> sql.column(alias, isNull.column()).append(" IS NOT NULL");
            case Condition.Exists exists -> {
                sql.append("NOT ");
                exists(exists);
            }
            default -> {
                sql.append("(");
                write(condition);
                sql.append(") IS NOT TRUE");
            }
        }
    }

    private void exists(Condition.Exists exists) {
        String target = sql.newAlias();
        sql.append("EXISTS (SELECT 1 FROM ")
                .table(exists.join().target(), target)
                .append(" WHERE ");
        writeJoin(sql, alias, exists.join(), target, exists.condition());
        sql.append(")");
    }

    private Runnable subject(Column column) {
        return () -> sql.column(alias, column);
    }
}
