package dev.plinth.store.postgres.sql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.JsonTest;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Join;
import dev.plinth.core.schema.ValueKind;
import java.util.List;

/**
 * Writes a condition as SQL. A test of a null is unknown there, which AND, OR and WHERE already treat as false; only
 * negation has to be told so.
 */
final class ConditionSql {
    private final Sql sql;
    private final String alias;

    private ConditionSql(Sql sql, String alias) {
        this.sql = sql;
        this.alias = alias;
    }

    static void write(Sql sql, String alias, Condition condition) {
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
            case Condition.Compare compare -> compare(compare);
            case Condition.In(Column column, List<Object> values) ->
                sql.column(alias, column)
                        .append(" = ANY(")
                        .array(WireType.of(column), values)
                        .append(")");
            case Condition.Matches(Column column, TextMatch match) -> like(() -> sql.column(alias, column), match);
            case Condition.HasChoice(Column column, List<String> choices) ->
                sql.column(alias, column).append("::jsonb ?| ").array(WireType.TEXT, choices);
            case Condition.InsideJson json -> insideJson(json);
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

    private void compare(Condition.Compare compare) {
        sql.column(alias, compare.column());
        if (compare.comparison() != Comparison.EQUAL) {
            sql.inCodePointOrder(compare.column().kind());
        }
        sql.append(symbol(compare.comparison())).value(WireType.of(compare.column()), compare.value());
    }

    private void like(Runnable subject, TextMatch match) {
        String literal =
                match.folded().replace("\\", "\\\\").replace("%", "\\%").replace("_", "\\_");
        String pattern = switch (match.place()) {
            case ANYWHERE -> "%" + literal + "%";
            case START -> literal + "%";
            case END -> "%" + literal;
        };
        sql.append(PostgresNames.SYSTEM_SCHEMA).append(".fold(");
        subject.run();
        sql.append(") LIKE ").value(WireType.TEXT, pattern);
    }

    private void insideJson(Condition.InsideJson json) {
        switch (json.test()) {
            case JsonTest.Absent _ -> {
                sql.append("coalesce(");
                extract(json, "#>").append(", 'null') = 'null'");
            }
            case JsonTest.OneOf oneOf ->
                extract(json, "#>")
                        .append(" = ANY(")
                        .array(WireType.JSON, oneOf.values())
                        .append(")");
            case JsonTest.Ordered(Comparison comparison, JsonNode bound)
            when bound.isNumber() ->
                ofType(
                        json,
                        "number",
                        () -> extract(json, "#>").append(symbol(comparison)).value(WireType.JSON, bound));
            case JsonTest.Ordered(Comparison comparison, JsonNode bound) ->
                ofType(
                        json,
                        "string",
                        () -> extract(json, "#>>")
                                .inCodePointOrder(ValueKind.TEXT)
                                .append(symbol(comparison))
                                .value(WireType.TEXT, bound.textValue()));
            case JsonTest.Text text -> ofType(json, "string", () -> like(() -> extract(json, "#>>"), text.match()));
        }
    }

    private void ofType(Condition.InsideJson json, String type, Runnable test) {
        sql.append("(jsonb_typeof");
        extract(json, "#>").append(" = '").append(type).append("' AND ");
        test.run();
        sql.append(")");
    }

    private Sql extract(Condition.InsideJson json, String operator) {
        return sql.append("(")
                .column(alias, json.column())
                .append("::jsonb ")
                .append(operator)
                .append(" ")
                .array(WireType.TEXT, json.path())
                .append(")");
    }

    private void exists(Condition.Exists exists) {
        String target = sql.newAlias();
        sql.append("EXISTS (SELECT FROM ").table(exists.join().target(), target).append(" WHERE ");
        writeJoin(sql, alias, exists.join(), target, exists.condition());
        sql.append(")");
    }

    private static String symbol(Comparison comparison) {
        return switch (comparison) {
            case EQUAL -> " = ";
            case GREATER -> " > ";
            case GREATER_OR_EQUAL -> " >= ";
            case LESS -> " < ";
            case LESS_OR_EQUAL -> " <= ";
        };
    }
}
