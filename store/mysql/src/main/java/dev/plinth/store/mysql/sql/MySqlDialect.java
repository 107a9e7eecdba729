package dev.plinth.store.mysql.sql;

import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.mysql.connection.Flavor;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.sql.Dialect;
import dev.plinth.store.sql.Sql;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads as MySQL and MariaDB spell them. An adopted column may have any collation, so text is compared under ours; that
 * is said of the value and not of the column, which keeps the column's index usable.
 */
public final class MySqlDialect implements Dialect {
    /** Longer lists are written out, since a statement has at most 65,535 parameters. */
    private static final int LONGEST_BOUND_LIST = 64;

    private static final FoldedPattern PATTERNS = new FoldedPattern();

    private final MySqlNames names;
    private final Flavor flavor;

    public MySqlDialect(MySqlNames names, Flavor flavor) {
        this.names = names;
        this.flavor = flavor;
    }

    public MySqlNames names() {
        return names;
    }

    public Flavor flavor() {
        return flavor;
    }

    @Override
    public String table(TableName name) {
        return names.table(name);
    }

    /** A decimal that came as text would be compared as a float. */
    @Override
    public void value(Sql sql, ValueKind kind, Object value) {
        sql.bind(MySqlTypes.encode(value));
        sql.append(value instanceof BigDecimal decimal ? "CAST(? AS " + typeHolding(decimal) + ")" : "?")
                .append(collation(kind));
    }

    @Override
    public void compare(Sql sql, Runnable subject, ValueKind kind, Comparison comparison, Object value) {
        sql.write(subject).append(Sql.symbol(comparison)).value(kind, value);
    }

    /** A short list is padded to a power of two, so that few statements are prepared for all its lengths. */
    @Override
    public void oneOf(Sql sql, Runnable subject, ValueKind kind, List<?> values) {
        sql.write(subject).append(" IN (");
        if (values.size() > LONGEST_BOUND_LIST) {
            sql.value(kind, values.getFirst());
            for (Object value : values.subList(1, values.size())) {
                if (value instanceof BigDecimal decimal) {
                    requireComparable(decimal);
                }
                sql.append(",").append(MySqlTypes.literal(value));
            }
        } else {
            int padded = Integer.highestOneBit(2 * values.size() - 1);
            for (int index = 0; index < padded; index++) {
                sql.append(index == 0 ? "" : ", ").value(kind, values.get(Math.min(index, values.size() - 1)));
            }
        }
        sql.append(")");
    }

    @Override
    public void matches(Sql sql, Runnable subject, TextMatch match) {
        sql.append("(")
                .write(subject)
                .append(" REGEXP ")
                .value(ValueKind.TEXT, PATTERNS.of(match))
                .append(")");
    }

    @Override
    public void hasChoice(Sql sql, Runnable subject, List<String> choices) {
        sql.append("(JSON_OVERLAPS(")
                .write(subject)
                .append(", ")
                .value(ValueKind.JSON, Json.tree(choices))
                .append(") = 1)");
    }

    @Override
    public void insideJson(Sql sql, Runnable subject, List<String> path, JsonPredicate test) {
        new JsonSql(this, sql, subject, path).write(test);
    }

    /** Naming the collation of a column that has it already would keep its index from serving the sort. */
    @Override
    public void inCodePointOrder(Sql sql, Runnable subject, boolean own) {
        if (own) {
            subject.run();
        } else {
            distinctly(sql, subject);
        }
    }

    @Override
    public void distinctly(Sql sql, Runnable subject) {
        sql.append("CONVERT(").write(subject).append(" USING utf8mb4)").append(collation(ValueKind.TEXT));
    }

    @Override
    public String nullsLowest(boolean descending) {
        return "";
    }

    @Override
    public void period(Sql sql, Runnable subject, Aggregation.Period period) {
        sql.append("DATE_FORMAT(")
                .write(subject)
                .append(
                        switch (period) {
                            case DAY -> ", '%Y-%m-%d')";
                            case MONTH -> ", '%Y-%m')";
                            case YEAR -> ", '%Y')";
                        });
    }

    /** The driver would parse MySQL's own JSON type, and round its numbers. A subquery's cells need names that differ. */
    @Override
    public void output(Sql sql, Runnable subject, Sql.Cell cell) {
        if (cell.kind() == ValueKind.JSON || cell.kind() == ValueKind.CHOICES) {
            sql.append("CONVERT(").write(subject).append(" USING utf8mb4)");
        } else {
            subject.run();
        }
        sql.append(" AS o").append(cell.position());
    }

    @Override
    public @Nullable Object decode(Sql.Cell cell, Object given) {
        return MySqlTypes.decode(cell.kind(), cell.fixedScale(), given);
    }

    private String collation(ValueKind kind) {
        return kind == ValueKind.TEXT ? " COLLATE " + flavor.collation() : "";
    }

    private static String typeHolding(BigDecimal decimal) {
        requireComparable(decimal);
        int scale = MySqlTypes.fitsAnyScale(decimal)
                ? MySqlTypes.FRACTION_DIGITS
                : Math.max(0, decimal.stripTrailingZeros().scale());
        return "DECIMAL(" + MySqlTypes.DECIMAL_DIGITS + ", " + scale + ")";
    }

    private static void requireComparable(BigDecimal decimal) {
        BigDecimal bare = decimal.stripTrailingZeros();
        if (bare.scale() > MySqlTypes.FRACTION_DIGITS
                || bare.precision() - Math.min(0, bare.scale()) > MySqlTypes.DECIMAL_DIGITS) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "This database compares decimals of at most " + MySqlTypes.DECIMAL_DIGITS + " digits, "
                            + MySqlTypes.FRACTION_DIGITS + " of them after the point.");
        }
    }
}
