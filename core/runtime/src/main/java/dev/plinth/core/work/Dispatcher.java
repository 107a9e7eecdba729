package dev.plinth.core.work;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.telemetry.Watchdog;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Finds the rows of a {@link WorkQueue} that are due, and starts their work on virtual threads, earliest first. It
 * sleeps until the next row is due or the next lease expires. Every node may run one for the same queue.
 */
public final class Dispatcher {
    /** The time column that says when a row is due; null for never. It may be the queue's expiry column too. */
    public static final String DUE_AT = "dueAt";

    private final WorkQueue queue;
    private final Options options;
    private final SystemRecords<JsonNode> rows;
    private final Worker worker;
    private final Map<JsonNode, Future<?>> running = new ConcurrentHashMap<>();

    /**
     * @param name of its loop, in the metrics
     * @param keyColumn rows with the same value in it are one piece of work, which never runs twice at once on a node
     * @param pollInterval the longest sleep, which matters only when a hint is lost
     * @param pauseAfterFailure how long this node leaves a key alone after its work has thrown
     */
    public record Options(
            String name, String keyColumn, int mostAtOnce, Duration pollInterval, Duration pauseAfterFailure) {}

    /** Says what to do for a key that is due. It is called on the dispatcher's own thread, and may block briefly. */
    @FunctionalInterface
    public interface Handler {
        /** Empty when another node has claimed the key first. */
        Optional<Runnable> workFor(String key);
    }

    public Dispatcher(WorkQueue queue, Options options) {
        List<String> fields = Stream.of(options.keyColumn(), DUE_AT, queue.expiryColumn())
                .distinct()
                .toList();
        this.queue = queue;
        this.options = options;
        this.rows = new SystemRecords<>(queue.bus(), queue.table(), JsonNode.class, new Selection(fields, List.of()));
        this.worker = new Worker(queue.bus().vertx(), options.name());
    }

    public void start(Handler handler) {
        worker.start(() -> dispatch(handler));
    }

    /** Says that a row may be due now. Any thread may call it. */
    public void wake() {
        worker.wake();
    }

    /** Completes when the work that is running has ended. */
    public Future<?> stop() {
        return worker.stop().compose(_ -> Future.join(List.copyOf(running.values())));
    }

    /** Returns how long to sleep. */
    private Duration dispatch(Handler handler) {
        int places = options.mostAtOnce() - running.size();
        if (places == 0) {
            return options.pollInterval();
        }
        Filter waiting = Filter.and(
                Filter.where(DUE_AT, Operator.NOT_EQUAL, null),
                Filter.where(options.keyColumn(), Operator.NOT_IN, List.copyOf(running.keySet())));
        Filter available = queue.available();
        Set<JsonNode> started = new HashSet<>();
        List<Instant> wakeTimes = new ArrayList<>(List.of(now().plus(options.pollInterval())));
        for (JsonNode row : rows.list(Filter.and(waiting, available), SortKey.parse(DUE_AT), 0, places)) {
            if (time(row, DUE_AT).isAfter(now())) {
                wakeTimes.add(time(row, DUE_AT));
                break;
            }
            Worker.progress();
            JsonNode key = row.path(options.keyColumn());
            Optional<Runnable> work = started.add(key) ? handler.workFor(key.asText()) : Optional.empty();
            if (work.isEmpty()) {
                // This row took a place in the page without using it, so more may be due behind the page.
                return Duration.ZERO;
            }
            launch(key, work.get());
        }
        rows.list(Filter.and(waiting, new Filter.Not(available)), SortKey.parse(queue.expiryColumn()), 0, 1)
                .forEach(held -> wakeTimes.add(time(held, queue.expiryColumn())));
        return Duration.between(now(), Collections.min(wakeTimes));
    }

    private void launch(JsonNode key, Runnable work) {
        Promise<Void> ended = Promise.promise();
        running.put(key, ended.future());
        Thread.ofVirtual().name(options.name()).start(() -> {
            try {
                boolean succeeded = Watchdog.of(queue.bus().vertx()).runJob(options.name(), key.asText(), work);
                ended.complete();
                if (!succeeded) {
                    LockSupport.parkNanos(options.pauseAfterFailure().toNanos());
                }
            } finally {
                ended.tryComplete();
                running.remove(key);
                worker.wake();
            }
        });
    }

    private Instant now() {
        return queue.bus().clock().instant();
    }

    private static Instant time(JsonNode row, String column) {
        return Instant.parse(row.path(column).asText());
    }
}
