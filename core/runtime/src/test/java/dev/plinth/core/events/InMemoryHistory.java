package dev.plinth.core.events;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.work.RecordsNode;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;

/** Answers for the query engine's history of events. Every event is the creation of an empty record. */
final class InMemoryHistory {
    private final Bus bus;
    private final Map<Long, Long> heads = new ConcurrentHashMap<>();
    private final Map<Long, Long> deletedUpTo = new ConcurrentHashMap<>();
    private final AtomicInteger polls = new AtomicInteger();

    InMemoryHistory(RecordsNode node) {
        this.bus = node.bus();
        node.serve(ChangesContract.HEAD, table -> new ChangesContract.Head(heads.getOrDefault(table.tableId(), 0L)));
        node.serve(ChangesContract.READ, this::read);
        node.serve(ChangesContract.STATUS, _ -> {
            ChangesContract.Status status = new ChangesContract.Status("test", 0, Map.copyOf(heads));
            polls.incrementAndGet();
            return status;
        });
    }

    /** Makes it the table's last event, and publishes the hint. */
    void writeUpTo(long tableId, long head) {
        writeWithoutHint(tableId, head);
        bus.publish(ChangesContract.ADVANCED, new ChangesContract.Advanced(Map.of(tableId, head)));
    }

    void writeWithoutHint(long tableId, long head) {
        heads.put(tableId, head);
    }

    void deleteUpTo(long tableId, long position) {
        deletedUpTo.put(tableId, position);
    }

    int polls() {
        return polls.get();
    }

    private ChangesContract.Events read(ChangesContract.Read read) {
        long head = heads.getOrDefault(read.tableId(), 0L);
        if (read.after() > head || read.after() < deletedUpTo.getOrDefault(read.tableId(), 0L)) {
            throw ErrorCode.GAP.because("Those events are gone.");
        }
        return new ChangesContract.Events(
                LongStream.rangeClosed(read.after() + 1, head)
                        .limit(read.limit())
                        .mapToObj(position -> new ChangeEvent(position, "{\"action\":\"create\",\"record\":{}}"))
                        .toList(),
                false);
    }
}
