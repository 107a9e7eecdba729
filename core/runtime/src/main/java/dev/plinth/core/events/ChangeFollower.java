package dev.plinth.core.events;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Change;
import dev.plinth.core.changes.ChangeEvent;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.changes.ChangesContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.time.Backoff;
import dev.plinth.core.work.Lease;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds a {@link ChangeHandler} the events of the tables that it wants, with a {@link Checkpoint} for each table. Every
 * node may run one under the same name, and each page of events goes to one of them.
 */
public final class ChangeFollower {
    private static final Logger log = LoggerFactory.getLogger(ChangeFollower.class);
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(10);
    private static final Backoff RETRY = Backoff.fixed(Duration.ofMillis(500));
    private static final int EVENTS_AT_ONCE = 200;

    /** How long an unwanted checkpoint stays, so that a node with an old catalog cannot remove one that was just made. */
    private static final Duration GRACE = Duration.ofMinutes(2);

    private final Bus bus;
    private final String name;
    private final CatalogFollower catalogs;
    private final ChangeHandler handler;
    private final SystemRecords<Stored> checkpoints;
    private final EventConsumer consumer;

    /** By table, so that a failure which repeats is logged once. */
    private final Map<Long, PlinthException> failing = new HashMap<>();

    private boolean mayHaveCheckpoints = true;

    private record Stored(
            long tableId, long position, @Nullable Instant expiresAt) {}

    /**
     * @param name the consumer's name in the database, without a colon
     * @param catalogs started by the caller
     */
    public ChangeFollower(Bus bus, String name, CatalogFollower catalogs, ChangeHandler handler) {
        this.bus = bus;
        this.name = name;
        this.catalogs = catalogs;
        this.handler = handler;
        this.checkpoints = new SystemRecords<>(bus, Checkpoints.TABLE, Stored.class, Selection.DEFAULT);
        this.consumer = new EventConsumer(bus, name + " follower", POLL_INTERVAL, RETRY);
    }

    /** Call it from a verticle's {@code start}. It does not wait for the other services. */
    public Future<?> start() {
        return bus.listen(ChangesContract.ADVANCED, consumer::onAdvanced)
                .onSuccess(_ -> consumer.start(this::subscriptions));
    }

    /** Completes when the page under way has been handled. */
    public Future<Void> stop() {
        return consumer.stop();
    }

    /** Says that the handler may want other tables now. Any thread may call it. */
    public void refresh() {
        consumer.refresh();
    }

    /** Asks the database, for a decision that must be right even if a hint was lost. Blocks. */
    public Catalog newestCatalog() {
        Catalog known = catalogs.await();
        return requireNonNullElse(
                bus.call(CatalogContract.FETCH, new CatalogContract.Fetch(known.version(), true))
                        .await()
                        .catalog(),
                known);
    }

    /** Creates checkpoints for the tables that are wanted, and lets the others expire. */
    private List<TableSubscription> subscriptions() {
        Catalog catalog = catalogs.await();
        Set<Long> wanted = handler.tables(catalog);
        if (wanted.isEmpty() && !mayHaveCheckpoints) {
            return List.of();
        }
        Map<Long, Long> positions = new HashMap<>();
        for (Stored stored : checkpoints.list(Filter.where("id", Operator.STARTS_WITH, name + ":"))) {
            if (wanted.contains(stored.tableId()) && stored.expiresAt() != null) {
                keep(stored.tableId(), stored.position());
            } else if (!wanted.contains(stored.tableId()) && stored.expiresAt() == null) {
                letExpire(stored.tableId());
            }
            positions.put(stored.tableId(), stored.position());
        }
        for (long tableId : wanted) {
            if (!positions.containsKey(tableId)) {
                long start = handler.start(catalog, tableId).orElseGet(new EventHistory(bus, tableId)::head);
                keep(tableId, start);
                positions.put(tableId, storedPosition(tableId).orElseThrow());
            }
        }
        positions.keySet().removeIf(tableId -> catalog.findTable(tableId).isEmpty());
        failing.keySet().retainAll(positions.keySet());
        mayHaveCheckpoints = !positions.isEmpty();
        return positions.entrySet().stream()
                .map(entry -> new TableSubscription(entry.getKey(), entry.getValue()))
                .toList();
    }

    /** A checkpoint that exists stays where it is, and no longer expires. */
    private void keep(long tableId, long positionIfNew) {
        Checkpoint checkpoint = checkpoint(tableId);
        checkpoints.write(new Write.UpdateWhere(
                Checkpoints.TABLE,
                checkpoint.row(),
                Json.object().putNull(Checkpoints.EXPIRES_AT),
                checkpoint.valuesAt(positionIfNew)));
    }

    private void letExpire(long tableId) {
        ObjectNode expiry = Json.object()
                .put(Checkpoints.EXPIRES_AT, bus.clock().instant().plus(GRACE).toString());
        checkpoints.write(
                new Write.UpdateWhere(Checkpoints.TABLE, checkpoint(tableId).row(), expiry, null));
    }

    private Optional<Long> storedPosition(long tableId) {
        return checkpoints.first(checkpoint(tableId).row()).map(Stored::position);
    }

    private Checkpoint checkpoint(long tableId) {
        return new Checkpoint(bus, name + ":" + tableId, tableId);
    }

    private final class TableSubscription implements EventSubscription {
        private final Checkpoint checkpoint;
        private final EventHistory history;
        private long position;

        TableSubscription(long tableId, long position) {
            this.checkpoint = checkpoint(tableId);
            this.history = new EventHistory(bus, tableId);
            this.position = position;
        }

        @Override
        public long tableId() {
            return checkpoint.tableId();
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public boolean advance() {
            try {
                if (checkpoint.withLease(this::handleNextPage)) {
                    failing.remove(tableId());
                    return true;
                }
                storedPosition(tableId()).ifPresentOrElse(stored -> position = stored, consumer::refresh);
                return false;
            } catch (Throwable failure) {
                if (PlinthException.hasCode(failure, ErrorCode.GAP)) {
                    throw failure;
                }
                throw failing.computeIfAbsent(tableId(), _ -> logged(PlinthException.from(failure)));
            }
        }

        /** What is gone cannot be delivered, so it goes on with the oldest event that is kept. */
        @Override
        public void recoverFromGap() {
            checkpoint.withLease(lease -> {
                if (!storedPosition(tableId()).equals(Optional.of(position))) {
                    return false;
                }
                long end = history.endOfGap(position);
                if (end > position) {
                    log.warn(
                            "The {} consumer missed {} events of table {}, which are past EVENT_RETENTION",
                            name,
                            end - position,
                            tableId());
                }
                return commit(lease, end, List.of());
            });
        }

        private boolean handleNextPage(Lease lease) {
            position = storedPosition(tableId()).orElseThrow();
            return history.next(
                    position,
                    EVENTS_AT_ONCE,
                    events -> !events.isEmpty() && commit(lease, position + events.size(), handle(events)));
        }

        /** The catalog is read after the events, so that it is no older than they are. A dropped table's are skipped. */
        private List<Write> handle(List<ChangeEvent> events) {
            Catalog catalog = newestCatalog();
            return catalog.findTable(tableId())
                    .map(table -> handler.handle(
                            catalog,
                            table,
                            events.stream()
                                    .map(event -> new Change(table, event))
                                    .toList()))
                    .orElse(List.of());
        }

        private boolean commit(Lease lease, long reached, List<Write> effects) {
            List<Write> writes = new ArrayList<>(effects);
            writes.add(checkpoint.savingAt(reached));
            boolean committed = lease.release(Json.object(), writes);
            if (committed) {
                position = reached;
                handler.committed();
            }
            return committed;
        }

        private PlinthException logged(PlinthException problem) {
            log.warn(
                    "The {} consumer failed on events of table {}, and will keep trying: {}",
                    name,
                    tableId(),
                    problem.getMessage());
            return problem;
        }
    }
}
