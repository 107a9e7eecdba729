package dev.plinth.core.contract.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.RecordId;
import dev.plinth.core.value.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A row's key as the one text that indexes know it by: its value, or a JSON array of the texts of its parts. */
public final class RowKeys {
    /** Breaks ties. Shorter first, so that whole numbers come in their order. */
    public static final Comparator<String> ORDER =
            Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());

    private RowKeys() {}

    public static String of(Table table, Function<Column, @Nullable Object> values) {
        List<Column> key = table.key();
        return key.size() == 1
                ? text(values.apply(key.getFirst()))
                : Json.tree(key.stream()
                                .map(column -> text(values.apply(column)))
                                .toList())
                        .toString();
    }

    /** The key of the record with this id, which is refused as not found if no record could have it. */
    public static String ofId(Table table, String id) {
        List<Object> key = RecordKeys.require(table, id).key();
        return of(table, column -> key.get(table.key().indexOf(column)));
    }

    /** The record's id for an answer: a whole number that JavaScript can hold, or else the text of a {@link RecordId}. */
    public static JsonNode id(Table table, String key) {
        return table.key().size() == 1 && table.key().getFirst().kind() == ValueKind.INTEGER && key.length() <= 15
                ? LongNode.valueOf(Long.parseLong(key))
                : TextNode.valueOf(RecordId.write(table, parts(table, key)));
    }

    /** One for each column of the key. */
    public static List<String> parts(Table table, String key) {
        return table.key().size() == 1
                ? List.of(key)
                : Json.read(key).valueStream().map(JsonNode::asText).toList();
    }

    public static List<Object> values(Table table, String key) {
        List<String> parts = parts(table, key);
        List<Object> values = new ArrayList<>(parts.size());
        for (Column column : table.key()) {
            values.add(Values.toCompare(column.kind(), column.name(), TextNode.valueOf(parts.get(values.size()))));
        }
        return values;
    }

    public static Condition matching(Table table, Collection<String> keys) {
        return RecordKeys.matchingAny(
                table, keys.stream().map(key -> values(table, key)).toList());
    }

    /** The rows that come after one in the order of their keys, or all of them for null. */
    public static Condition beyond(Table table, @Nullable String key) {
        if (key == null) {
            return Condition.TRUE;
        }
        List<Object> values = values(table, key);
        Condition beyond = Condition.FALSE;
        for (int index = values.size() - 1; index >= 0; index--) {
            Column column = table.key().get(index);
            Condition greater = new Condition.Compare(column, Comparison.GREATER, values.get(index));
            beyond = beyond.isFalse()
                    ? greater
                    : Condition.and(
                            new Condition.Compare(column, Comparison.GREATER_OR_EQUAL, values.get(index)),
                            Condition.or(greater, beyond));
        }
        return beyond;
    }

    private static String text(@Nullable Object value) {
        return value instanceof BigDecimal decimal
                ? decimal.stripTrailingZeros().toPlainString()
                : String.valueOf(value);
    }
}
