package dev.plinth.realtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.VisibleChange;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Some of a table's events, each parsed once, and encoded once for all subscribers who see the same fields. For one thread. */
public final class EventBatch {
    /** About the most that one message carries, which bounds what a socket holds for a client that has stopped reading. */
    private static final int MOST_CHARACTERS = 48 * 1024;

    private final Catalog catalog;
    private final Table table;
    private final FieldCipher cipher;
    private final List<Change> changes;
    private final Map<EncodingKey, String> encoded = new HashMap<>();

    private record EncodingKey(int index, VisibleChange visible, boolean bigNumbersAsText) {}

    public EventBatch(Catalog catalog, long tableId, FieldCipher cipher, List<ChangeEvent> events) {
        this.catalog = catalog;
        this.table = catalog.requireTable(tableId);
        this.cipher = cipher;
        this.changes = events.stream().map(event -> new Change(table, event)).toList();
    }

    /** Cuts events into runs that each fit a message. */
    public static List<List<ChangeEvent>> slices(List<ChangeEvent> events) {
        List<List<ChangeEvent>> slices = new ArrayList<>();
        int size = MOST_CHARACTERS;
        for (ChangeEvent event : events) {
            if (size >= MOST_CHARACTERS) {
                slices.add(new ArrayList<>());
                size = 0;
            }
            slices.getLast().add(event);
            size += event.json().length();
        }
        return slices;
    }

    public Catalog catalog() {
        return catalog;
    }

    public Table table() {
        return table;
    }

    public List<Change> changes() {
        return changes;
    }

    public long last() {
        return changes.getLast().event().position();
    }

    /** One event as a client gets it: {@code {"id":…,"action":…,"data":{…}}}. */
    public String encode(int index, VisibleChange visible, boolean bigNumbersAsText) {
        return encoded.computeIfAbsent(
                new EncodingKey(index, visible, bigNumbersAsText), _ -> encode(index, visible, bigNumbersAsText, null));
    }

    public String encode(int index, VisibleChange visible, boolean bigNumbersAsText, @Nullable String ackId) {
        Change change = changes.get(index);
        return new String(
                Json.render(out -> {
                    out.writeStartObject();
                    out.writeStringField("id", change.id());
                    out.writeStringField("action", visible.action());
                    if (ackId != null) {
                        out.writeStringField("ackId", ackId);
                    }
                    out.writeFieldName("data");
                    visible.writeRecord(change, cipher, bigNumbersAsText, out);
                    out.writeEndObject();
                }),
                UTF_8);
    }
}
