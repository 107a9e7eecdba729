package dev.plinth.core.changes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Values;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An event read under the table's present schema. Its stored form is one line of JSON:
 *
 * <pre>{"action":"update","transaction":7,"record":{"17":"new","18":1,"21":[4,5]},"previous":{"17":"old"}}</pre>
 *
 * Values are keyed by the id of their column, or of a many-to-many relation that the table owns, so that an event
 * outlives a rename. {@code record} is the row after the change, or before it for a delete. {@code previous} has the
 * old values of those that an update changed. Secrets and vectors are left out, and encrypted values stay sealed.
 */
public final class Change {
    /** The version of the stored form. */
    public static final int FORMAT = 1;

    private final ChangeEvent event;
    private final Table table;
    private final JsonNode stored;
    private final Kind kind;
    private final Object[] after;
    private final Object[] before;

    public enum Kind {
        CREATE,
        UPDATE,
        DELETE;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Change(Table table, ChangeEvent event) {
        this.event = event;
        this.table = table;
        this.stored = Json.read(event.json());
        this.kind = Kind.valueOf(stored.path("action").asText().toUpperCase(Locale.ROOT));
        this.after = cells(stored.path("record"), new Object[table.columns().size()]);
        this.before = kind == Kind.UPDATE ? cells(stored.path("previous"), after.clone()) : after;
    }

    public ChangeEvent event() {
        return event;
    }

    public String id() {
        return ChangeEvent.id(table.id(), event.position());
    }

    public Table table() {
        return table;
    }

    public Kind kind() {
        return kind;
    }

    /** The same in the updates and deletes of one transaction. */
    public long transaction() {
        return stored.path("transaction").asLong();
    }

    /** Null also where the column did not exist then, or has since become a type that the value does not fit. */
    public @Nullable Object value(Column column) {
        return after[table.positionOf(column)];
    }

    public @Nullable Object previousValue(Column column) {
        return before[table.positionOf(column)];
    }

    /** The keys in a many-to-many relation that the table owns. */
    public List<Object> members(Link.Through link, boolean previous) {
        String id = Long.toString(link.relation().id());
        JsonNode keys = stored.path(previous && stored.path("previous").has(id) ? "previous" : "record")
                .path(id);
        return keys.valueStream()
                .flatMap(key -> Values.tryToCompare(link.far().to().kind(), key).stream())
                .toList();
    }

    /** The stored form of a create or a delete, without the values of the other columns. */
    public String keeping(Set<Long> columnIds) {
        ObjectNode record = Json.object().setAll((ObjectNode) stored.path("record"));
        table.columns().stream()
                .filter(column -> !columnIds.contains(column.id()))
                .forEach(column -> record.remove(Long.toString(column.id())));
        return Json.object()
                .put("action", kind.label())
                .put("transaction", transaction())
                .set("record", record)
                .toString();
    }

    private Object[] cells(JsonNode values, Object[] cells) {
        for (int index = 0; index < cells.length; index++) {
            Column column = table.columns().get(index);
            JsonNode value = values.get(Long.toString(column.id()));
            if (value != null) {
                cells[index] = value.isNull()
                        ? null
                        : Values.tryToCompare(column.storedKind(), value).orElse(null);
            }
        }
        return cells;
    }
}
