package dev.plinth.schema.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One item of a list of columns or relations, with the item that it replaces.
 *
 * @param old null when the item is new
 */
public record ItemEdit(DocumentNode given, @Nullable ObjectNode old) {
    /** The id of an item that replaces none, whatever its name. */
    public static final long NEW = -1;

    /** Matches by id, and the rest by name. */
    public static List<ItemEdit> match(List<DocumentNode> items, List<? extends JsonNode> existing, String nameKey) {
        List<JsonNode> unclaimed = new ArrayList<>(existing);
        List<ItemEdit> byId = items.stream()
                .map(item -> new ItemEdit(item, claim(unclaimed, item, "id")))
                .toList();
        return byId.stream()
                .map(entry -> entry.old != null || entry.given.get("id").json().asLong() == NEW
                        ? entry
                        : new ItemEdit(entry.given, claim(unclaimed, entry.given, nameKey)))
                .toList();
    }

    public @Nullable Long oldId() {
        return old == null ? null : old.get("id").longValue();
    }

    /** The item with the keys that it leaves out filled in. */
    public DocumentNode merged() {
        return old == null ? given : given.over(old);
    }

    /** Whether the item existed, and the key is left out or given as it was. */
    public boolean keeps(String key) {
        return old != null && (!given.has(key) || given.get(key).json().equals(old.get(key)));
    }

    private static @Nullable ObjectNode claim(List<JsonNode> unclaimed, DocumentNode item, String key) {
        DocumentNode wanted = item.get(key);
        for (int index = 0; !wanted.isAbsent() && index < unclaimed.size(); index++) {
            if (unclaimed.get(index).path(key).asText().equals(wanted.json().asText())) {
                return (ObjectNode) unclaimed.remove(index);
            }
        }
        return null;
    }
}
