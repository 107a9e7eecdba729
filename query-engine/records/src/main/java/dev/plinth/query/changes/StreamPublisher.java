package dev.plinth.query.changes;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.redis.EventStreams;
import dev.plinth.core.time.Deadline;
import dev.plinth.store.write.Outbox;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Copies numbered events to Redis. Whatever goes wrong (Redis is down or was emptied, or another node died between
 * numbering and publishing) shows as a stream that is behind its table's head, and is mended from the database.
 */
final class StreamPublisher {
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(2);
    private static final long MOST_BYTES_IN_STREAM = 16L << 20;

    private final Outbox outbox;
    private final EventStreams streams;
    private final EventStreams.Bounds bounds;
    private List<Long> knownTables = List.of();
    private Deadline nextCheck = Deadline.now();
    private boolean reachable = true;

    StreamPublisher(Outbox outbox, EventStreams streams, EventStreams.Bounds bounds) {
        this.outbox = outbox;
        this.streams = streams;
        this.bounds = bounds;
    }

    /** While Redis is away this gives up at once, so that numbering goes on. */
    void publish(List<Outbox.Batch> batches) {
        try {
            if (reachable) {
                batches.stream()
                        .collect(Collectors.groupingBy(Outbox.Batch::tableId))
                        .forEach(this::publish);
            }
            if (nextCheck.hasPassed()) {
                checkEveryStream();
                reachable = true;
                nextCheck = Deadline.in(CHECK_INTERVAL);
            }
        } catch (PlinthException unavailable) {
            reachable = false;
            nextCheck = Deadline.in(CHECK_INTERVAL.dividedBy(4));
        }
    }

    private void publish(long tableId, List<Outbox.Batch> batches) {
        long last = append(tableId, batches, false);
        if (last < batches.getLast().last()) {
            refill(tableId, last, batches.getLast().last());
        }
    }

    /** Redis is asked first, so it is ahead of the database only if that was restored to an earlier time. */
    private void checkEveryStream() {
        Map<Long, Long> published = streams.lastPositions(knownTables);
        Map<Long, Long> heads = outbox.heads();
        published.forEach((tableId, last) -> {
            long head = heads.getOrDefault(tableId, 0L);
            if (last > head) {
                streams.forget(tableId);
            } else if (last < head) {
                refill(tableId, last, head);
            }
        });
        knownTables = List.copyOf(heads.keySet());
    }

    private void refill(long tableId, long last, long head) {
        long position = Math.max(last, head - bounds.length());
        while (position < head) {
            List<Outbox.Batch> batches = outbox.read(tableId, position, bounds.length(), Outbox.LARGE);
            if (batches.isEmpty()) {
                // All of it is past retention.
                streams.append(tableId, head + 1, new byte[0], bounds, true);
                return;
            }
            int joined = 1
                    + (int) IntStream.range(1, batches.size())
                            .takeWhile(index -> batches.get(index).first()
                                    == batches.get(index - 1).last() + 1)
                            .count();
            position = append(tableId, batches.subList(0, joined), true);
        }
    }

    private static void copy(Outbox.Batch batch, ByteArrayOutputStream lines) {
        for (int event = 0, start = 0; event < batch.count(); event++) {
            int end = ChangeHistory.endOfLine(batch.lines(), start);
            if (batch.isLeftOut() || end - start > EventStreams.LARGEST_EVENT) {
                lines.write(EventStreams.LEFT_OUT);
            } else {
                lines.write(batch.lines(), start, end - start);
            }
            lines.write('\n');
            start = end + 1;
        }
    }

    /** Large events make for a shorter stream, so that its size in bytes is bounded too. */
    private long append(long tableId, List<Outbox.Batch> consecutive, boolean mayLeaveHole) {
        Worker.progress();
        ByteArrayOutputStream lines = new ByteArrayOutputStream();
        consecutive.forEach(batch -> copy(batch, lines));
        long first = consecutive.getFirst().first();
        long fitting = MOST_BYTES_IN_STREAM * (consecutive.getLast().last() - first + 1) / lines.size();
        return streams.append(
                tableId,
                first,
                lines.toByteArray(),
                new EventStreams.Bounds(Math.clamp(fitting, 1, bounds.length()), bounds.idle()),
                mayLeaveHole);
    }
}
