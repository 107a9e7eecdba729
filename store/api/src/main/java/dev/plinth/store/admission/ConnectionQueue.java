package dev.plinth.store.admission;

import dev.plinth.store.TableUse;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.SequencedMap;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/** The callers that wait for a connection, with one queue for each client and set of tables. Not thread-safe. */
final class ConnectionQueue<W extends ConnectionQueue.Waiter> {
    private final Map<TableUse, Lines> byUse = new HashMap<>();
    private int size;
    private long turns;

    interface Waiter {
        String client();

        TableUse use();
    }

    /** Of one use of tables, with the line that was served last at the end. */
    private final class Lines {
        final SequencedMap<String, Line> byClient = new LinkedHashMap<>();
        int waiting;
    }

    private final class Line {
        final SequencedSet<W> waiters = new LinkedHashSet<>();
        long turn = turns++;
    }

    int size() {
        return size;
    }

    void add(W waiter) {
        Lines lines = byUse.computeIfAbsent(waiter.use(), _ -> new Lines());
        lines.byClient.computeIfAbsent(waiter.client(), _ -> new Line()).waiters.add(waiter);
        lines.waiting++;
        size++;
    }

    /** False if it waits no more. */
    boolean remove(W waiter) {
        Lines lines = byUse.get(waiter.use());
        Line line = lines == null ? null : lines.byClient.get(waiter.client());
        if (lines == null || line == null || !line.waiters.remove(waiter)) {
            return false;
        }
        size--;
        if (line.waiters.isEmpty()) {
            lines.byClient.remove(waiter.client());
        }
        if (--lines.waiting == 0) {
            byUse.remove(waiter.use());
        }
        return true;
    }

    /**
     * Removes the next waiter that may have a connection. The client that holds fewest goes first, and ties go round
     * robin.
     */
    @Nullable
    W poll(ConnectionQuota allotment) {
        Line best = null;
        int least = Integer.MAX_VALUE;
        for (Map.Entry<TableUse, Lines> lines : byUse.entrySet()) {
            Map.Entry<String, Line> next = next(lines.getValue(), allotment);
            int held = allotment.heldBy(next.getKey());
            if ((best == null || held < least || (held == least && next.getValue().turn < best.turn))
                    && allotment.hasRoom(next.getKey(), lines.getKey())) {
                best = next.getValue();
                least = held;
            }
        }
        if (best == null) {
            return null;
        }
        W first = best.waiters.getFirst();
        best.turn = turns++;
        byUse.computeIfAbsent(first.use(), _ -> new Lines()).byClient.putLast(first.client(), best);
        remove(first);
        return first;
    }

    /** The waiter to refuse when the queue is full: the last in the longest queue of the most wanted tables. */
    W lastOfLongest() {
        return byUse.values().stream()
                .max(Comparator.comparingInt(lines -> lines.waiting))
                .flatMap(lines -> lines.byClient.reversed().values().stream()
                        .max(Comparator.comparingInt(line -> line.waiters.size())))
                .orElseThrow()
                .waiters
                .getLast();
    }

    private Map.Entry<String, Line> next(Lines lines, ConnectionQuota allotment) {
        Map.Entry<String, Line> next = lines.byClient.firstEntry();
        for (Map.Entry<String, Line> line : lines.byClient.entrySet()) {
            if (allotment.heldBy(next.getKey()) == 0) {
                break;
            }
            if (allotment.heldBy(line.getKey()) < allotment.heldBy(next.getKey())) {
                next = line;
            }
        }
        return next;
    }
}
