package dev.plinth.query.plan;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import org.jspecify.annotations.Nullable;

/** The rows that a list, a count or an aggregate covers. */
public record ListScope(Condition permitted, Condition matching) {
    /** {@code search} is a {@code ~} over the text columns that the caller may read. */
    public static ListScope of(Access access, Table table, Filter filter, @Nullable String search) {
        return within(access.require(table, Action.LIST), access, table, filter, search);
    }

    public static ListScope within(
            Condition permitted, Access access, Table table, Filter filter, @Nullable String search) {
        Condition matching = Condition.and(permitted, access.filter(table, filter));
        return new ListScope(
                permitted,
                search == null || search.isBlank()
                        ? matching
                        : Condition.and(matching, searching(access, table, search.strip())));
    }

    private static Condition searching(Access access, Table table, String words) {
        FieldAccess fields = access.fields(table);
        return access.filter(
                table,
                new Filter.Or(table.definition().columns().stream()
                        .filter(column -> column.kind() == ValueKind.TEXT
                                && !column.encrypted()
                                && column.origin() == Column.Origin.GIVEN
                                && !fields.readable(column).isFalse())
                        .map(column -> Filter.where(column.name(), Operator.CONTAINS, words))
                        .toList()));
    }
}
