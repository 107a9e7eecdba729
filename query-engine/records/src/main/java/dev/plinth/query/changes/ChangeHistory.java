package dev.plinth.query.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.store.write.Outbox;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads a table's numbered events from the database. Blocks. */
final class ChangeHistory {
    private final Outbox outbox;

    ChangeHistory(Outbox outbox) {
        this.outbox = outbox;
    }

    /** The head is read first, so that an event numbered meanwhile cannot look like one that was trimmed. */
    ChangesContract.Events read(ChangesContract.Read request) {
        long tableId = request.tableId();
        long after = request.after();
        long head = outbox.head(tableId);
        if (after == head) {
            return new ChangesContract.Events(List.of(), false);
        }
        List<ChangeEvent> events = new ArrayList<>();
        int largest = request.smallOnly() ? Outbox.LARGE : Integer.MAX_VALUE;
        for (Outbox.Batch batch : outbox.read(tableId, after, request.limit(), largest)) {
            if (batch.first() > after + events.size() + 1) {
                break;
            }
            if (batch.isLeftOut()) {
                return new ChangesContract.Events(events, events.isEmpty());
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
        return new ChangesContract.Events(events, false);
    }

    static Stream<ChangeEvent> events(long first, byte[] lines) {
        List<ChangeEvent> events = new ArrayList<>();
        for (int start = 0, end; start < lines.length; start = end + 1) {
            end = endOfLine(lines, start);
            events.add(new ChangeEvent(first + events.size(), new String(lines, start, end - start, UTF_8)));
        }
        return events.stream();
    }

    static int endOfLine(byte[] lines, int start) {
        int end = start;
        while (end < lines.length && lines[end] != '\n') {
            end++;
        }
        return end;
    }
}
