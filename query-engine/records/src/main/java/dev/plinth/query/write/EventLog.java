package dev.plinth.query.write;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.changes.Change;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.Values;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/** Gathers a transaction's events and appends them to the outbox, in the form that {@link Change} describes. */
final class EventLog {
    private static final int MOST_IN_ENTRY = 1_000;
    private static final int MOST_BYTES_IN_ENTRY = 512 * 1024;

    private final Transaction transaction;
    private final Limits limits;
    private final WriteMemory memory;
    private final long transactionId = ThreadLocalRandom.current().nextLong(Long.MAX_VALUE);
    private final Map<Long, List<Event>> pending = new LinkedHashMap<>();
    private final Set<String> systemTablesChanged = new HashSet<>();
    private long pendingBytes;
    private int pendingCount;
    private int halfDoneWrites;
    private boolean appended;

    /** When a flush is asked for. */
    enum Moment {
        BETWEEN_WRITES,
        /** Of one write, whose later events still need its junction rows to tell what the members were. */
        BETWEEN_PAGES
    }

    private record Event(
            Change.Kind kind, Row row, @Nullable Row previous) {
        long bytes() {
            return row.heapSize() + (previous == null ? 0 : previous.heapSize());
        }
    }

    EventLog(Transaction transaction, Limits limits, WriteMemory memory) {
        this.transaction = transaction;
        this.limits = limits;
        this.memory = memory;
    }

    void created(Row row) {
        add(new Event(Change.Kind.CREATE, row, null));
    }

    void updated(Row before, Row after) {
        add(new Event(Change.Kind.UPDATE, after, before));
    }

    void deleted(Row row) {
        add(new Event(Change.Kind.DELETE, row, null));
    }

    /** The system tables in which a row was updated or deleted. */
    Set<String> systemTablesChanged() {
        return systemTablesChanged;
    }

    boolean hasAppended() {
        return appended;
    }

    /** Runs a write that logs a row's event before it has written the row's members. */
    <T> T halfDoneDuring(Supplier<T> write) {
        halfDoneWrites++;
        try {
            return write.get();
        } finally {
            halfDoneWrites--;
        }
    }

    boolean isAnyWriteHalfDone() {
        return halfDoneWrites > 0;
    }

    /** Keeps a long transaction's memory flat. Events that list members stay for as long as those may yet change. */
    void flushIfLarge(Moment moment) {
        if (pendingCount >= MOST_IN_ENTRY || pendingBytes >= HeapSize.PAGE) {
            flush(table -> table.definition().kind() == TableDefinition.Kind.JUNCTION
                    ? halfDoneWrites == 0 && moment == Moment.BETWEEN_WRITES
                    : halfDoneWrites == 0 || !Memberships.areOwnedBy(table));
        }
    }

    void flush() {
        flush(_ -> true);
    }

    private void flush(Predicate<Table> ready) {
        List<List<Event>> flushed = pending.values().stream()
                .filter(events -> ready.test(events.getFirst().row().table()))
                .toList();
        flushed.forEach(events ->
                events.stream().gather(Gatherers.windowFixed(MOST_IN_ENTRY)).forEach(this::append));
        for (List<Event> events : flushed) {
            long bytes = events.stream().mapToLong(Event::bytes).sum();
            pending.remove(events.getFirst().row().table().id());
            pendingCount -= events.size();
            pendingBytes -= bytes;
            memory.releaseEvents(bytes);
        }
    }

    private void add(Event event) {
        Table table = event.row().table();
        if (event.kind() != Change.Kind.CREATE && table.database().equals(Database.SYSTEM)) {
            systemTablesChanged.add(table.name());
        }
        if (table.definition().kind() != TableDefinition.Kind.INTERNAL) {
            memory.holdEvent(event.bytes());
            pendingBytes += event.bytes();
            pendingCount++;
            pending.computeIfAbsent(table.id(), _ -> new ArrayList<>()).add(event);
        }
    }

    private void append(List<Event> events) {
        Table table = events.getFirst().row().table();
        Memberships members = new Memberships(
                transaction.reader(), limits, events.stream().map(Event::row).toList(), this::junctionEdits);
        Long deleting = events.stream().anyMatch(event -> event.kind() == Change.Kind.DELETE) ? transactionId : null;
        List<Json.Content> lines = new ArrayList<>();
        long bytes = 0;
        for (Iterator<Event> rest = events.iterator(); rest.hasNext(); ) {
            Event event = rest.next();
            lines.add(out -> write(event, members, out));
            bytes += event.bytes() + members.bytes(event.row());
            if (!rest.hasNext() || bytes >= MOST_BYTES_IN_ENTRY) {
                transaction.append(new Outbox.Entry(table.id(), lines.size(), render(lines, bytes), deleting));
                lines.clear();
                bytes = 0;
            }
        }
        appended = true;
    }

    private static byte[] render(List<Json.Content> lines, long aboutBytes) {
        return Json.render(aboutBytes, out -> {
            out.setRootValueSeparator(null);
            for (Json.Content line : lines) {
                line.writeTo(out);
                out.writeRaw('\n');
            }
        });
    }

    private List<Memberships.Edit> junctionEdits(long relationId) {
        return pending.getOrDefault(relationId, List.of()).stream()
                .map(event -> new Memberships.Edit(event.row(), event.kind() == Change.Kind.CREATE))
                .toList();
    }

    private void write(Event event, Memberships members, JsonGenerator out) throws IOException {
        out.writeStartObject();
        out.writeStringField("action", event.kind().label());
        if (event.kind() != Change.Kind.CREATE) {
            out.writeNumberField("transaction", transactionId);
        }
        out.writeObjectFieldStart("record");
        values(event.row(), _ -> true, out);
        if (event.kind() == Change.Kind.DELETE) {
            members.writeBefore(event.row(), false, out);
        } else {
            members.writeNow(event.row(), out);
        }
        out.writeEndObject();
        Row previous = event.previous();
        if (previous != null) {
            out.writeObjectFieldStart("previous");
            values(
                    previous,
                    column ->
                            !Objects.equals(previous.value(column), event.row().value(column)),
                    out);
            members.writeBefore(previous, true, out);
            out.writeEndObject();
        }
        out.writeEndObject();
    }

    private static void values(Row row, Predicate<Column> wanted, JsonGenerator out) throws IOException {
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
    }
}
