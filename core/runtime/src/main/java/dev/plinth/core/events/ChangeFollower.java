package dev.plinth.core.events;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.time.Deadline;
import dev.plinth.core.work.Lease;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds a named, durable consumer the events of the tables that it wants. Every node may run one under the same name:
 * a lease in the database gives each batch to one of them. While no table is wanted it asks the database nothing.
 */
public final class ChangeFollower {
    private static final Logger log = LoggerFactory.getLogger(ChangeFollower.class);
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(10);
    private static final Duration WHILE_HELD_UP = Duration.ofMillis(500);
    private static final int EVENTS_AT_ONCE = 200;

    private final Bus bus;
    private final String name;
    private final CatalogFollower catalogs;
    private final ChangeConsumer consumer;
    private final FollowerPositions checkpoints;
    private final Worker worker;
    private final Map<Long, Long> positions = new ConcurrentHashMap<>();
    private final Map<Long, Long> heads = new ConcurrentHashMap<>();
    private final Map<Long, PlinthException> failing = new HashMap<>();
    private final AtomicBoolean stale = new AtomicBoolean(true);
    private boolean hasReconciled;
    private Deadline nextPoll = Deadline.now();

    /**
     * @param name the consumer's name in the database, without a colon
     * @param catalogs started by the caller
     */
    public ChangeFollower(Bus bus, String name, CatalogFollower catalogs, ChangeConsumer consumer) {
        this.bus = bus;
        this.name = name;
        this.catalogs = catalogs;
        this.consumer = consumer;
        this.checkpoints = new FollowerPositions(bus, name);
        this.worker = new Worker(bus.vertx(), name + " follower");
    }

    /** Call it from a verticle's {@code start}. It does not wait for the other services. */
    public Future<?> start() {
        return bus.listen(ChangesContract.ADVANCED, this::hear).onSuccess(_ -> worker.start(this::step));
    }

    /** Completes when the batch under way has been dealt with. */
    public Future<Void> stop() {
        return worker.stop();
    }

    /** Says that the consumer may want other tables now. Any thread may call it. */
    public void refresh() {
        stale.set(true);
        worker.wake();
    }

    /**
     * Makes sure that the consumer gets every later write to a table. Call it before answering the request that
     * switches the consumer on; a table that merely appears among those wanted is followed from when that is noticed.
     * Blocks.
     *
     * @return the position of the last earlier event, which with others before it may still be on its way if the table
     *     was already followed
     */
    public long follow(long tableId) {
        long head = KeptEvents.head(bus, tableId);
        checkpoints.open(tableId, head);
        positions.putIfAbsent(tableId, head);
        refresh();
        return head;
    }

    /** Asks the database, for a decision that a lost hint must not sway. Blocks. */
    public Catalog newestCatalog() {
        Catalog known = catalogs.await();
        return requireNonNullElse(
                bus.call(CatalogContract.FETCH, new CatalogContract.Fetch(known.version(), true))
                        .await()
                        .catalog(),
                known);
    }

    private void hear(ChangesContract.Advanced advanced) {
        advanced.heads().forEach((tableId, head) -> {
            if (positions.containsKey(tableId)) {
                heads.merge(tableId, head, Math::max);
                worker.wake();
            }
        });
    }

    private Duration step() {
        if (stale.getAndSet(false) || nextPoll.hasPassed()) {
            nextPoll = Deadline.now();
            reconcile(catalogs.await());
            nextPoll = Deadline.in(POLL_INTERVAL);
        }
        List<Long> behind = positions.entrySet().stream()
                .filter(position -> position.getValue() < heads.getOrDefault(position.getKey(), 0L))
                .map(Map.Entry::getKey)
                .toList();
        failing.keySet().retainAll(behind);
        boolean advanced = false;
        for (long tableId : behind) {
            Worker.progress();
            advanced |= tryToAdvance(tableId);
        }
        failing.values().stream().findAny().ifPresent(Worker::noteFailure);
        if (behind.isEmpty()) {
            return nextPoll.remaining();
        }
        return advanced ? Duration.ZERO : WHILE_HELD_UP;
    }

    /** Brings the checkpoints in line with what is wanted, and learns of events whose hints were lost. */
    private void reconcile(Catalog catalog) {
        Set<Long> wanted = consumer.tables(catalog);
        if (wanted.isEmpty() && positions.isEmpty() && hasReconciled) {
            return;
        }
        Map<Long, Long> found = new HashMap<>();
        for (FollowerPositions.Checkpoint checkpoint : checkpoints.all()) {
            long tableId = checkpoint.tableId();
            if (wanted.contains(tableId) && checkpoint.expiresAt() != null) {
                checkpoints.open(tableId, checkpoint.position());
            } else if (!wanted.contains(tableId) && checkpoint.expiresAt() == null) {
                checkpoints.letExpire(tableId);
            }
            found.put(tableId, checkpoint.position());
        }
        for (long tableId : wanted) {
            if (!found.containsKey(tableId)) {
                checkpoints.open(
                        tableId, consumer.start(catalog, tableId).orElseGet(() -> KeptEvents.head(bus, tableId)));
                found.put(tableId, checkpoints.of(tableId).orElseThrow().position());
            }
        }
        found.keySet().removeIf(tableId -> catalog.findTable(tableId).isEmpty());
        positions.keySet().retainAll(found.keySet());
        positions.putAll(found);
        heads.keySet().retainAll(found.keySet());
        hasReconciled = true;
        if (!found.isEmpty()) {
            hear(new ChangesContract.Advanced(
                    bus.call(ChangesContract.STATUS, Nothing.NOTHING).await().heads()));
        }
    }

    /** One table's failure does not hold up the others. */
    private boolean tryToAdvance(long tableId) {
        try {
            boolean advanced = advance(tableId);
            if (advanced) {
                failing.remove(tableId);
            }
            return advanced;
        } catch (Throwable failure) {
            if (!failing.containsKey(tableId)) {
                PlinthException problem = PlinthException.from(failure);
                failing.put(tableId, problem);
                log.warn(
                        "The {} consumer failed on events of table {}, and will keep trying: {}",
                        name,
                        tableId,
                        problem.getMessage());
            }
            return false;
        }
    }

    private boolean advance(long tableId) {
        Optional<Lease> taken = checkpoints.lease(tableId);
        if (taken.isEmpty()) {
            checkpoints
                    .of(tableId)
                    .ifPresentOrElse(checkpoint -> positions.put(tableId, checkpoint.position()), this::refresh);
            return false;
        }
        try (Lease lease = taken.get()) {
            try {
                return advance(tableId, lease);
            } catch (Throwable failure) {
                lease.release(Json.object(), List.of());
                throw failure;
            }
        }
    }

    private boolean advance(long tableId, Lease lease) {
        long from = checkpoints.of(tableId).orElseThrow().position();
        return KeptEvents.after(bus, tableId, from, EVENTS_AT_ONCE, kept -> advance(tableId, lease, from, kept));
    }

    private boolean advance(long tableId, Lease lease, long from, KeptEvents kept) {
        if (kept.after() > from) {
            log.warn(
                    "The {} consumer missed {} events of table {}, which are past EVENT_RETENTION",
                    name,
                    kept.after() - from,
                    tableId);
        }
        long to = kept.after() + kept.events().size();
        List<Write> writes = new ArrayList<>(handle(tableId, kept.events()));
        writes.add(checkpoints.moveTo(tableId, to));
        boolean committed = lease.release(Json.object(), writes);
        if (committed) {
            positions.put(tableId, to);
            consumer.committed();
        }
        return committed;
    }

    /** The catalog is read after the events, so that it is no older than they are. A dropped table's are passed over. */
    private List<Write> handle(long tableId, List<ChangeEvent> events) {
        Catalog catalog = newestCatalog();
        return catalog.findTable(tableId)
                .filter(_ -> !events.isEmpty())
                .map(table -> consumer.handle(
                        catalog,
                        table,
                        events.stream().map(event -> new Change(table, event)).toList()))
                .orElse(List.of());
    }
}
