package dev.plinth.store.mysql.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.sql.Sql;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes a test of what lies at a path in a JSON column. The server converts between types, so each test checks the type. */
record JsonSql(MySqlDialect dialect, Sql sql, Runnable document, List<String> path) {
    /** Each triples the expression, since it may be a key or a position. */
    private static final int MOST_NUMBERED_STEPS = 4;

    private static final Pattern POSITION = Pattern.compile("\\d{1,9}");
    private static final List<String> NUMBERS = List.of("INTEGER", "UNSIGNED INTEGER", "DOUBLE", "DECIMAL");
    private static final List<String> STRINGS = List.of("STRING");

    void write(JsonPredicate test) {
        if (path.stream().filter(POSITION.asMatchPredicate()).count() > MOST_NUMBERED_STEPS) {
            throw ErrorCode.LIMIT_EXCEEDED.because("On this database a path into JSON has at most "
                    + MOST_NUMBERED_STEPS + " steps that are numbers.");
        }
        switch (test) {
            case JsonPredicate.Absent _ ->
                sql.append("(")
                        .write(this::found)
                        .append(" IS NULL OR ")
                        .write(() -> isOfType(path.size(), List.of("NULL")))
                        .append(")");
            case JsonPredicate.OneOf(List<JsonNode> values) -> oneOf(values);
            case JsonPredicate.Ordered(Comparison comparison, JsonNode bound)
            when bound.isNumber() -> ofType(NUMBERS, () -> compareNumber(comparison, bound));
            case JsonPredicate.Ordered(Comparison comparison, JsonNode bound) ->
                ofType(
                        STRINGS,
                        () -> dialect.compare(sql, this::content, ValueKind.TEXT, comparison, bound.textValue()));
            case JsonPredicate.Text(TextMatch match) ->
                ofType(STRINGS, () -> dialect.matches(sql, this::content, match));
        }
    }

    private void oneOf(List<JsonNode> values) {
        Map<JsonNodeType, List<JsonNode>> byType = values.stream()
                .collect(Collectors.groupingBy(JsonNode::getNodeType, TreeMap::new, Collectors.toList()));
        sql.append("(")
                .each(List.copyOf(byType.values()), " OR ", this::oneOfAlike)
                .append(")");
    }

    private void oneOfAlike(List<JsonNode> values) {
        List<String> texts = values.stream().map(JsonNode::asText).toList();
        switch (values.getFirst().getNodeType()) {
            case STRING -> ofType(STRINGS, () -> dialect.oneOf(sql, this::content, ValueKind.TEXT, texts));
            case BOOLEAN -> ofType(List.of("BOOLEAN"), () -> dialect.oneOf(sql, this::source, ValueKind.TEXT, texts));
            case NUMBER -> ofType(NUMBERS, () -> oneOfNumbers(values));
            default ->
                sql.append("(").each(values, " OR ", this::equalsDocument).append(")");
        }
    }

    private void oneOfNumbers(List<JsonNode> values) {
        List<BigDecimal> numbers = values.stream().map(JsonNode::decimalValue).toList();
        if (numbers.stream().allMatch(MySqlTypes::fitsAnyScale)) {
            dialect.oneOf(sql, this::decimal, ValueKind.DECIMAL, numbers);
        } else {
            sql.append("(")
                    .each(values, " OR ", value -> compareNumber(Comparison.EQUAL, value))
                    .append(")");
        }
    }

    /** A number that no decimal holds is compared as a float. */
    private void compareNumber(Comparison comparison, JsonNode bound) {
        if (MySqlTypes.fitsAnyScale(bound.decimalValue())) {
            dialect.compare(sql, this::decimal, ValueKind.DECIMAL, comparison, bound.decimalValue());
        } else {
            double nearest = Math.clamp(bound.doubleValue(), -Double.MAX_VALUE, Double.MAX_VALUE);
            sql.append("CAST(")
                    .write(this::source)
                    .append(" AS DOUBLE)")
                    .append(Sql.symbol(comparison))
                    .value(ValueKind.FLOAT, nearest);
        }
    }

    private void equalsDocument(JsonNode value) {
        switch (dialect.flavor()) {
            case MYSQL ->
                sql.write(this::found)
                        .append(" = CAST(")
                        .value(ValueKind.JSON, value)
                        .append(" AS JSON)");
            case MARIADB ->
                sql.append("JSON_EQUALS(")
                        .write(this::found)
                        .append(", ")
                        .value(ValueKind.JSON, value)
                        .append(") = 1");
        }
    }

    private void ofType(List<String> types, Runnable test) {
        sql.append("(")
                .write(() -> isOfType(path.size(), types))
                .append(" AND ")
                .write(test)
                .append(")");
    }

    private void isOfType(int steps, List<String> types) {
        dialect.distinctly(
                sql, () -> sql.append("JSON_TYPE(").write(() -> found(steps)).append(")"));
        sql.append(" IN ('").append(String.join("', '", types)).append("')");
    }

    private void decimal() {
        sql.append("CAST(").write(this::source).append(" AS DECIMAL(65, 30))");
    }

    /** The value as it is written in JSON. */
    private void source() {
        sql.append("CONVERT(").write(this::found).append(" USING utf8mb4)");
    }

    private void content() {
        String[] around = dialect.flavor().jsonText().split("%s", 2);
        sql.append(around[0]).write(this::found).append(around[1]);
    }

    private void found() {
        found(path.size());
    }

    /** What the first steps of the path lead to. */
    private void found(int steps) {
        if (steps == 0) {
            extract(document, "$");
            return;
        }
        String step = path.get(steps - 1);
        Runnable parent = steps == 1 ? document : () -> found(steps - 1);
        Runnable byKey = () -> extract(parent, "$." + TextNode.valueOf(step));
        if (POSITION.matcher(step).matches()) {
            sql.append("IF(").write(() -> isOfType(steps - 1, List.of("ARRAY"))).append(", ");
            extract(parent, "$[" + Integer.parseInt(step) + "]");
            sql.append(", ").write(byKey).append(")");
        } else {
            byKey.run();
        }
    }

    private void extract(Runnable from, String step) {
        sql.append("JSON_EXTRACT(")
                .write(from)
                .append(", ")
                .value(ValueKind.JSON, step)
                .append(")");
    }
}
