package dev.plinth.core.changes;

import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Values;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which of a table's records a subscriber asks about.
 *
 * @param id one record's key, or null for all that match the filter
 */
public record SubscriptionTarget(Filter filter, @Nullable String id) {
    public static final SubscriptionTarget EVERYTHING = new SubscriptionTarget(Filter.EVERYTHING, null);

    /** The same as a filter alone. */
    public Filter narrowed(Table table) {
        if (id == null) {
            return filter;
        }
        List<Object> key = RecordKeys.require(table, id).key();
        Stream<Filter> keyTests = IntStream.range(0, key.size()).mapToObj(index -> {
            Column column = table.key().get(index);
            return Filter.where(column.name(), Operator.EQUAL, Values.toJson(column, key.get(index)));
        });
        return new Filter.And(Stream.concat(Stream.of(filter), keyTests).toList());
    }
}
