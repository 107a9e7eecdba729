package dev.plinth.store.postgres.sql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.postgres.sql.PostgresTypes.WireType;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.sql.Dialect;
import dev.plinth.store.sql.Sql;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads as PostgreSQL spells them. Every parameter and output is cast to a {@link WireType}. */
public record PostgresDialect(PostgresNames names) implements Dialect {
    private static final String CODE_POINT_ORDER = " COLLATE \"C\"";
    private static final Pattern POSITION = Pattern.compile("\\d{1,9}");

    @Override
    public String table(TableName name) {
        return names.table(name);
    }

    @Override
    public void value(Sql sql, ValueKind kind, Object value) {
        WireType type = WireType.of(kind);
        parameter(sql, type, type.encode(value)).append(type.conversion());
    }

    @Override
    public void compare(Sql sql, Runnable subject, ValueKind kind, Comparison comparison, Object value) {
        sql.write(subject)
                .append(kind == ValueKind.TEXT && comparison != Comparison.EQUAL ? CODE_POINT_ORDER : "")
                .append(Sql.symbol(comparison))
                .value(kind, value);
    }

    @Override
    public void oneOf(Sql sql, Runnable subject, ValueKind kind, List<?> values) {
        array(sql.write(subject).append(" = ANY("), WireType.of(kind), values).append(")");
    }

    @Override
    public void matches(Sql sql, Runnable subject, TextMatch match) {
        String literal =
                match.folded().replace("\\", "\\\\").replace("%", "\\%").replace("_", "\\_");
        String pattern = switch (match.place()) {
            case ANYWHERE -> "%" + literal + "%";
            case START -> literal + "%";
            case END -> "%" + literal;
        };
        sql.append(PostgresNames.SYSTEM_SCHEMA)
                .append(".fold(")
                .write(subject)
                .append(") LIKE ")
                .value(ValueKind.TEXT, pattern);
    }

    @Override
    public void hasChoice(Sql sql, Runnable subject, List<String> choices) {
        array(sql.write(subject).append("::jsonb ?| "), WireType.TEXT, choices);
    }

    @Override
    public void insideJson(Sql sql, Runnable subject, List<String> path, JsonPredicate test) {
        Runnable json = () -> extract(sql, subject, path);
        Runnable text = () -> sql.append("(").write(json).append(" #>> '{}')");
        switch (test) {
            case JsonPredicate.Absent _ -> sql.append("coalesce(").write(json).append(", 'null') = 'null'");
            case JsonPredicate.OneOf oneOf -> oneOf(sql, json, ValueKind.JSON, oneOf.values());
            case JsonPredicate.Ordered(Comparison comparison, JsonNode bound)
            when bound.isNumber() ->
                ofType(sql, json, "number", () -> compare(sql, json, ValueKind.JSON, comparison, bound));
            case JsonPredicate.Ordered(Comparison comparison, JsonNode bound) ->
                ofType(sql, json, "string", () -> compare(sql, text, ValueKind.TEXT, comparison, bound.textValue()));
            case JsonPredicate.Text(TextMatch match) -> ofType(sql, json, "string", () -> matches(sql, text, match));
        }
    }

    @Override
    public void inCodePointOrder(Sql sql, Runnable subject, boolean own) {
        sql.write(subject).append(CODE_POINT_ORDER);
    }

    @Override
    public void distinctly(Sql sql, Runnable subject) {
        subject.run();
    }

    @Override
    public String nullsLowest(boolean descending) {
        return descending ? " NULLS LAST" : " NULLS FIRST";
    }

    @Override
    public void period(Sql sql, Runnable subject, Aggregation.Period period) {
        sql.append("to_char(")
                .write(subject)
                .append(
                        switch (period) {
                            case DAY -> ", 'YYYY-MM-DD')";
                            case MONTH -> ", 'YYYY-MM')";
                            case YEAR -> ", 'YYYY')";
                        });
    }

    /** A text's collation is part of a prepared statement's signature too. */
    @Override
    public void output(Sql sql, Runnable subject, Sql.Cell cell) {
        String type = WireType.of(cell.kind()).sqlName();
        sql.write(subject).append("::").append(type).append(type.equals("text") ? CODE_POINT_ORDER : "");
    }

    @Override
    public @Nullable Object decode(Sql.Cell cell, Object given) {
        return WireType.of(cell.kind()).decode(given);
    }

    /** An array still in its type on the wire. */
    static Sql rawArray(Sql sql, WireType type, int count, IntFunction<@Nullable Object> values) {
        return parameter(sql, type, type.encodeAll(count, values)).append("[]");
    }

    /** One parameter however many values there are, which keeps clear of PostgreSQL's 65,535. */
    private static Sql array(Sql sql, WireType type, List<?> values) {
        rawArray(sql, type, values.size(), values::get);
        return type.conversion().isEmpty() ? sql : sql.append(type.conversion()).append("[]");
    }

    private static Sql parameter(Sql sql, WireType type, @Nullable Object encoded) {
        return sql.append("$").append(sql.bind(encoded)).append("::").append(type.sqlName());
    }

    private static void ofType(Sql sql, Runnable json, String type, Runnable test) {
        sql.append("(jsonb_typeof")
                .write(json)
                .append(" = '")
                .append(type)
                .append("' AND ")
                .write(test)
                .append(")");
    }

    /** A step of {@code #>} is a key or a position, but it would also take {@code -1} for the last item of a list. */
    private static void extract(Sql sql, Runnable subject, List<String> path) {
        sql.append("(").write(subject).append("::jsonb");
        for (String step : path) {
            if (POSITION.matcher(step).matches()) {
                array(sql.append(" #> "), WireType.TEXT, List.of(step));
            } else {
                sql.append(" -> ").value(ValueKind.TEXT, step);
            }
        }
        sql.append(")");
    }
}
