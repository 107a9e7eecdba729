package dev.plinth.store.sql;

import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.JsonPredicate;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.store.read.Aggregation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the SQL servers spell differently in a read. A subject is code that writes the expression in question. */
public interface Dialect {
    /** Quoted and qualified. */
    String table(TableName name);

    /** Writes a placeholder, and binds the value to it. */
    void value(Sql sql, ValueKind kind, Object value);

    /** Text is equal only when it is the same, and is ordered by code point. */
    void compare(Sql sql, Runnable subject, ValueKind kind, Comparison comparison, Object value);

    void oneOf(Sql sql, Runnable subject, ValueKind kind, List<?> values);

    void matches(Sql sql, Runnable subject, TextMatch match);

    void hasChoice(Sql sql, Runnable subject, List<String> choices);

    void insideJson(Sql sql, Runnable subject, List<String> path, JsonPredicate test);

    /**
     * Makes a text sort by code point.
     *
     * @param own whether it is a column that Plinth made, and so has the right collation already
     */
    void inCodePointOrder(Sql sql, Runnable subject, boolean own);

    /** Makes a text differ from all that are not the same, in a group or a distinct count. */
    void distinctly(Sql sql, Runnable subject);

    /** What follows a sort key's direction to make null the lowest value. */
    String nullsLowest(boolean descending);

    /** The text of the period that a date or time lies in. Every session is in UTC. */
    void period(Sql sql, Runnable subject, Aggregation.Period period);

    /** Writes a cell of the result. */
    void output(Sql sql, Runnable subject, Sql.Cell cell);

    /** Turns what the driver gives for a cell into a value of its kind. */
    @Nullable
    Object decode(Sql.Cell cell, Object given);
}
