package dev.plinth.query.write;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a transaction's events and appends them to the outbox, one entry for each table's batch:
 *
 * <pre>{"format":1,"events":[{"action":"update","record":{"17":"new","18":1},"previous":{"17":"old"}}]}</pre>
 *
 * Values are keyed by column id, so that an entry outlives a rename. {@code record} is the row after the change, or
 * before it for a delete; {@code previous} has the old values of the columns that an update changed. Secrets and
 * vectors are left out, and encrypted values stay sealed.
 */
final class EventLog {
    private static final int FORMAT = 1;
    private static final int MOST_PENDING = 1_000;

    private final Transaction transaction;
    private final Map<Long, List<Event>> pending = new LinkedHashMap<>();
    private final Set<String> systemTablesChanged = new HashSet<>();

    private record Event(String action, Row row, @Nullable Row previous) {}

    EventLog(Transaction transaction) {
        this.transaction = transaction;
    }

    void created(Row row) {
        add(new Event("create", row, null));
    }

    void updated(Row before, Row after) {
        noteChange(after.table());
        add(new Event("update", after, before));
    }

    void deleted(Row row) {
        noteChange(row.table());
        add(new Event("delete", row, null));
    }

    /** The system tables in which a row was updated or deleted. */
    Set<String> systemTablesChanged() {
        return systemTablesChanged;
    }

    void flush() {
        pending.forEach(this::append);
        pending.clear();
    }

    private void noteChange(Table table) {
        if (table.database().equals(Database.SYSTEM)) {
            systemTablesChanged.add(table.name());
        }
    }

    private void add(Event event) {
        Table table = event.row().table();
        if (table.definition().kind() == TableDefinition.Kind.INTERNAL) {
            return;
        }
        List<Event> events = pending.computeIfAbsent(table.id(), _ -> new ArrayList<>());
        events.add(event);
        if (events.size() == MOST_PENDING) {
            append(table.id(), events);
            pending.remove(table.id());
        }
    }

    private void append(long tableId, List<Event> events) {
        transaction.append(tableId, Json.render(out -> {
            out.writeStartObject();
            out.writeNumberField("format", FORMAT);
            out.writeArrayFieldStart("events");
            for (Event event : events) {
                write(event, out);
            }
            out.writeEndArray();
            out.writeEndObject();
        }));
    }

    private static void write(Event event, JsonGenerator out) throws IOException {
        out.writeStartObject();
        out.writeStringField("action", event.action());
        values("record", event.row(), _ -> true, out);
        Row previous = event.previous();
        if (previous != null) {
            values(
                    "previous",
                    previous,
                    column ->
                            !Objects.equals(previous.value(column), event.row().value(column)),
                    out);
        }
        out.writeEndObject();
    }

    private static void values(String name, Row row, Predicate<Column> wanted, JsonGenerator out) throws IOException {
        out.writeObjectFieldStart(name);
        for (Column column : row.table().columns()) {
            if (column.audience() != Column.Audience.SYSTEM
                    && column.kind() != ValueKind.VECTOR
                    && wanted.test(column)) {
                out.writeFieldId(column.id());
                if (column.encrypted()) {
                    out.writeString((String) row.value(column));
                } else {
                    Values.write(column, row.value(column), false, out);
                }
            }
        }
        out.writeEndObject();
    }
}
