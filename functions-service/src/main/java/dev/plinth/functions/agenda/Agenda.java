package dev.plinth.functions.agenda;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.Watchdog;
import dev.plinth.core.work.CompareAndSet;
import dev.plinth.core.work.Lease;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the records of one table a {@link Turn} when they are due, on one node at a time. Besides a {@link Lease}'s
 * columns, the table has {@code dueAt}, and {@code stirred}, which keeps a wish that comes during a turn from being
 * lost. Between turns it sleeps until the next record is due.
 */
public final class Agenda {
    static final String DUE_AT = "dueAt";
    static final String STIRRED = "stirred";

    private static final Logger log = LoggerFactory.getLogger(Agenda.class);

    /** Only to find the work of a node that has died, or whose hint was lost. */
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(15);

    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);
    private static final Duration DRAIN_TIME = Duration.ofSeconds(5);

    private final Bus bus;
    private final String name;
    private final String table;
    private final Duration lease;
    private final int mostAtOnce;
    private final Topic<Nothing> hint;
    private final SystemRecords<Entry> entries;
    private final Worker worker;
    private final Map<String, Future<?>> underWay = new ConcurrentHashMap<>();

    private record Entry(String id, Instant dueAt, @Nullable Instant heldUntil) {}

    /** @param name of its loop, in the metrics */
    public Agenda(Bus bus, String name, String table, Duration lease, int mostAtOnce) {
        this.bus = bus;
        this.name = name;
        this.table = table;
        this.lease = lease;
        this.mostAtOnce = mostAtOnce;
        this.hint = new Topic<>("functions.due." + table, Nothing.class);
        this.entries = new SystemRecords<>(
                bus, table, Entry.class, new Selection(List.of("id", DUE_AT, Lease.HELD_UNTIL), List.of()));
        this.worker = new Worker(bus.vertx(), name);
    }

    /** The values that make a record due now. Call {@link #wake} once they have committed. */
    public static ObjectNode stirred() {
        return Json.object().put(DUE_AT, Instant.now().toString()).put(STIRRED, true);
    }

    /** The values that take a record off the agenda, and stop a turn under way from writing. */
    public static ObjectNode withdrawn() {
        return Json.object().putNull(DUE_AT).putNull(Lease.HOLDER).putNull(Lease.HELD_UNTIL);
    }

    /** @param work ends each turn; if it throws, the record gets another shortly */
    public Future<?> start(Consumer<Turn> work) {
        return bus.listen(hint, _ -> worker.wake()).onSuccess(_ -> worker.start(() -> step(work)));
    }

    /** Turns under way get some time to end. Those that do not are taken over when their leases run out. */
    public Future<?> stop() {
        return worker.stop()
                .compose(_ -> Future.join(List.copyOf(underWay.values())))
                .timeout(DRAIN_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .otherwiseEmpty();
    }

    public void wake() {
        bus.publish(hint, Nothing.NOTHING);
    }

    private Duration step(Consumer<Turn> work) {
        int places = mostAtOnce - underWay.size();
        if (places == 0) {
            return POLL_INTERVAL;
        }
        Filter listed = Filter.and(
                Filter.where(DUE_AT, Operator.NOT_EQUAL, null),
                Filter.where("id", Operator.NOT_IN, List.copyOf(underWay.keySet())));
        Filter free = Lease.free();
        Instant next = Instant.now().plus(POLL_INTERVAL);
        for (Entry entry : entries.list(Filter.and(listed, free), SortKey.parse(DUE_AT), 0, places)) {
            if (entry.dueAt().isAfter(Instant.now())) {
                next = earlier(next, entry.dueAt());
                break;
            }
            Worker.progress();
            if (!begin(entry.id(), work)) {
                return Duration.ZERO;
            }
        }
        for (Entry held :
                entries.list(Filter.and(listed, new Filter.Not(free)), SortKey.parse(Lease.HELD_UNTIL), 0, 1)) {
            next = earlier(next, requireNonNull(held.heldUntil()));
        }
        return Duration.between(Instant.now(), next);
    }

    private boolean begin(String id, Consumer<Turn> work) {
        CompareAndSet claim = new CompareAndSet(
                table,
                Filter.where(DUE_AT, Operator.LESS_OR_EQUAL, Instant.now()),
                Json.object().put(STIRRED, false));
        Optional<Lease> taken = Lease.take(bus, claim, id, lease);
        taken.ifPresent(held -> {
            Promise<Void> ended = Promise.promise();
            underWay.put(id, ended.future());
            Thread.ofVirtual().name(table).start(() -> {
                try (held) {
                    run(new Turn(table, id, held), work);
                } finally {
                    underWay.remove(id);
                    ended.complete();
                    worker.wake();
                }
            });
        });
        return taken.isPresent();
    }

    private void run(Turn turn, Consumer<Turn> work) {
        if (!Watchdog.of(bus.vertx()).runJob(name, turn.id(), () -> work.accept(turn))) {
            try {
                turn.end(Instant.now().plus(PAUSE_AFTER_FAILURE), Json.object(), List.of());
            } catch (PlinthException unreachable) {
                log.debug("Its lease is left to run out: {}", unreachable.getMessage());
            }
        }
    }

    private static Instant earlier(Instant one, Instant other) {
        return one.isBefore(other) ? one : other;
    }
}
