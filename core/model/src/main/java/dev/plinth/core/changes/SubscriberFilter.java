package dev.plinth.core.changes;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What one subscriber may see of a table's changes: the rows and fields that a list would show them. Subscribers
 * with equal filters can share every {@link VisibleChange}.
 *
 * @param guards for the fields that are readable only in some rows, which rows
 * @param staysInRow whether an event holds all that is needed to judge it
 */
public record SubscriberFilter(Condition rows, List<String> fields, Map<String, Condition> guards, boolean staysInRow) {
    /** Refuses as a list with the same filter would. */
    public static SubscriberFilter of(Access access, Table table, SubscriptionTarget interest) {
        Condition rows =
                Condition.and(access.require(table, Action.LIST), access.filter(table, interest.narrowed(table)));
        FieldAccess fields = access.fields(table);
        List<String> shown = new ArrayList<>();
        Map<String, Condition> guards = new HashMap<>();
        for (String name : fields.defaults()) {
            Condition readable = fields.column(name)
                    .map(fields::readable)
                    .orElseGet(() -> fields.readable(fields.requireLink(name)));
            if (!readable.isFalse()) {
                shown.add(name);
            }
            if (!(readable instanceof Condition.Constant)) {
                guards.put(name, readable);
            }
        }
        boolean staysInRow = Stream.concat(Stream.of(rows), guards.values().stream())
                .allMatch(condition -> RowImage.answeredByEvent(table, condition));
        return new SubscriberFilter(rows, shown, guards, staysInRow);
    }

    /** A delete is judged on the row as it was. A row that an update takes out of sight leaves, showing only its key. */
    public VisibleChange judge(Change change, RowImage.Relations relations) {
        RowImage side = new RowImage(change, change.kind() == Change.Kind.DELETE, relations);
        if (RowMatcher.matches(rows, side)) {
            return new VisibleChange(change.kind().label(), guards.isEmpty() ? fields : readableIn(side));
        }
        boolean left =
                change.kind() == Change.Kind.UPDATE && RowMatcher.matches(rows, new RowImage(change, true, relations));
        return left
                ? new VisibleChange(
                        "leave", change.table().key().stream().map(Column::name).toList())
                : VisibleChange.SILENCE;
    }

    private List<String> readableIn(RowImage side) {
        return fields.stream()
                .filter(field -> RowMatcher.matches(guards.getOrDefault(field, Condition.TRUE), side))
                .toList();
    }
}
