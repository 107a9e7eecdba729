package dev.plinth.query.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.Values;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Order;
import java.util.Base64;
import java.util.List;
import java.util.Objects;

/**
 * Paging by position rather than by count. A cursor is the base64url of a JSON array: a mark of the order that it
 * belongs to, then the last row's value for each key of that order.
 */
public final class Cursors {
    private static final int FORMAT = 1;

    private final List<Order> order;
    private final int[] cells;
    private final int mark;

    /** Adds the order's keys to what the plan selects. */
    public Cursors(RecordPlan plan, List<Order> order) {
        this.order = order;
        this.cells = new int[order.size()];
        int mixed = FORMAT;
        for (int index = 0; index < cells.length; index++) {
            Order key = order.get(index);
            cells[index] = plan.projection().value(key.path());
            mixed = Objects.hash(
                    mixed, key.path().column().id(), key.path().steps().size(), key.descending());
        }
        this.mark = mixed;
    }

    public String after(Object[] row) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(Json.render(out -> {
            out.writeStartArray();
            out.writeNumber(mark);
            for (int index = 0; index < cells.length; index++) {
                Values.write(order.get(index).path().column(), row[cells[index]], false, out);
            }
            out.writeEndArray();
        }));
    }

    /**
     * The rows after the cursor, as consecutive ranges of the order. The rows whose first key is null are a range of
     * their own, because one condition for both would keep the database from seeking to the cursor in an index.
     */
    public List<Condition> ranges(String cursor) {
        JsonNode values = decode(cursor);
        Order first = order.getFirst();
        Column column = first.path().column();
        Condition isNull = on(first.path(), new Condition.IsNull(column));
        Condition tied = Condition.and(tiedAt(0, values), beyond(1, values));
        if (values.get(1).isNull()) {
            return first.descending() ? List.of(tied) : List.of(tied, Condition.not(isNull));
        }
        Object value = value(0, values);
        Condition from = on(
                first.path(),
                new Condition.Compare(
                        column, first.descending() ? Comparison.LESS_OR_EQUAL : Comparison.GREATER_OR_EQUAL, value));
        Condition past = on(
                first.path(),
                new Condition.Compare(column, first.descending() ? Comparison.LESS : Comparison.GREATER, value));
        Condition rest = tied.isFalse() ? past : Condition.and(from, Condition.or(past, tied));
        return first.descending() && first.path().nullable() ? List.of(rest, isNull) : List.of(rest);
    }

    /** After the cursor by the keys from {@code index} on. */
    private Condition beyond(int index, JsonNode values) {
        if (index == order.size()) {
            return Condition.FALSE;
        }
        Order key = order.get(index);
        Column column = key.path().column();
        Condition past;
        if (values.get(index + 1).isNull()) {
            past = key.descending() ? Condition.FALSE : Condition.not(new Condition.IsNull(column));
        } else {
            Condition notLower = new Condition.Compare(column, Comparison.GREATER_OR_EQUAL, value(index, values));
            past = key.descending()
                    ? Condition.not(notLower)
                    : new Condition.Compare(column, Comparison.GREATER, value(index, values));
        }
        return Condition.or(on(key.path(), past), Condition.and(tiedAt(index, values), beyond(index + 1, values)));
    }

    private Condition tiedAt(int index, JsonNode values) {
        ColumnPath path = order.get(index).path();
        return on(
                path,
                values.get(index + 1).isNull()
                        ? new Condition.IsNull(path.column())
                        : Condition.equal(path.column(), value(index, values)));
    }

    private Object value(int index, JsonNode values) {
        return Values.tryToCompare(order.get(index).path().column().kind(), values.get(index + 1))
                .orElseThrow(Cursors::foreign);
    }

    private JsonNode decode(String cursor) {
        JsonNode values;
        try {
            values = Json.parseInput(Base64.getUrlDecoder().decode(cursor), Limits.DEFAULT.jsonDepth());
        } catch (IllegalArgumentException | PlinthException malformed) {
            throw foreign();
        }
        if (!values.isArray()
                || values.size() != order.size() + 1
                || values.get(0).intValue() != mark) {
            throw foreign();
        }
        return values;
    }

    private static Condition on(ColumnPath path, Condition condition) {
        Condition reached = condition;
        for (ColumnPath.Step step : path.steps().reversed()) {
            reached = Condition.across(step.join(), step.condition(), reached);
        }
        return reached;
    }

    private static PlinthException foreign() {
        return ErrorCode.INVALID_REQUEST.because(
                "The cursor is not one that this table gave for this sort. Start again without it.");
    }
}
