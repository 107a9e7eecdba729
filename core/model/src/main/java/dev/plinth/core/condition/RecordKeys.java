package dev.plinth.core.condition;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.RecordId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A table's key, as text in a URL and as a condition. */
public final class RecordKeys {
    private RecordKeys() {}

    /** The key that a {@link RecordId} stands for. Empty when the text is no possible key of the table. */
    public static Optional<List<Object>> parse(Table table, String text) {
        return RecordId.parse(table, text).map(RecordId::key);
    }

    /** Refuses as not found what no record could have. */
    public static RecordId require(Table table, String text) {
        return RecordId.parse(table, text).orElseThrow(() -> notFound(table, text));
    }

    public static Condition matching(Table table, List<Object> key) {
        return anyOf(table.key(), List.of(key));
    }

    public static Condition matchingAny(Table table, Collection<List<Object>> keys) {
        return anyOf(table.key(), keys);
    }

    /** The same whether the record is missing or hidden. */
    public static PlinthException notFound(Table table, String id) {
        return ErrorCode.NOT_FOUND.because(table.name() + " has no record "
                + Json.excerpt(TextNode.valueOf(id.replace(RecordId.SEPARATOR, ","))) + ".");
    }

    /** Keys that share their first value share a term, which keeps the rows of a junction compact. */
    private static Condition anyOf(List<Column> columns, Collection<List<Object>> keys) {
        if (columns.size() == 1) {
            return Condition.in(
                    columns.getFirst(), keys.stream().map(List::getFirst).toList());
        }
        Map<Object, List<List<Object>>> rests = new LinkedHashMap<>();
        keys.forEach(key ->
                rests.computeIfAbsent(key.getFirst(), _ -> new ArrayList<>()).add(key.subList(1, key.size())));
        return Condition.any(rests.entrySet().stream()
                .map(group -> Condition.and(
                        Condition.equal(columns.getFirst(), group.getKey()),
                        anyOf(columns.subList(1, columns.size()), group.getValue())))
                .toList());
    }
}
