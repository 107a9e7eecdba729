package dev.plinth.query.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.store.write.Outbox;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a table's numbered events from the database. Blocks. */
final class History {
    private final Outbox outbox;

    History(Outbox outbox) {
        this.outbox = outbox;
    }

    /** The head is read first, so that an event numbered meanwhile cannot look like one that was trimmed. */
    List<ChangeEvent> read(long tableId, long after, int limit) {
        long head = outbox.head(tableId);
        if (after == head) {
            return List.of();
        }
        List<ChangeEvent> events = new ArrayList<>();
        for (Outbox.Batch batch : outbox.read(tableId, after, limit)) {
            if (batch.first() > after + events.size() + 1) {
                break;
            }
            events(batch.first(), batch.lines())
                    .filter(event -> event.position() > after)
                    .forEach(events::add);
        }
        if (events.isEmpty()) {
            throw ErrorCode.GAP.because(
                    "The events after " + ChangeEvent.id(tableId, after)
                            + " are no longer kept (EVENT_RETENTION). Read the records again, and subscribe without \"since\".");
        }
        return events;
    }

    static Stream<ChangeEvent> events(long first, byte[] lines) {
        List<String> texts = new String(lines, UTF_8).lines().toList();
        return IntStream.range(0, texts.size()).mapToObj(index -> new ChangeEvent(first + index, texts.get(index)));
    }
}
