package dev.plinth.query.clusters;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.changes.Change;
import dev.plinth.core.contract.clusters.ClusterModel;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.events.EventHistory;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.work.Lease;
import dev.plinth.query.request.RequestWrites;
import dev.plinth.query.write.WriteSession;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One step of a saved clustering, under its lease. It reads outside any transaction. A row that changes after it was
 * read has a later event, which a later step handles. Blocks.
 */
final class AssignmentStep {
    private static final int MOST_ROWS = 500;
    private static final int MOST_NUMBERS_READ = 500_000;
    private static final int MOST_NUMBERS_COMPARED = 200_000_000;

    private final ClusteringContext context;
    private final ClusteringRepository clusterings;
    private final Access system;
    private final SavedClustering saved;
    private final Lease lease;

    /** Rolls back a step whose lease was lost, or whose clustering was retired meanwhile. */
    private static final class Superseded extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    AssignmentStep(ClusteringContext context, Access system, SavedClustering saved, Lease lease) {
        this.context = context;
        this.clusterings = context.clusterings();
        this.system = system;
        this.saved = saved;
        this.lease = lease;
    }

    /** Returns whether it got any further. Refuses with {@code GAP} when the next events are no longer kept. */
    boolean run() {
        if (saved.phase() == SavedClustering.Phase.RETIRED) {
            return removeMembers(clusterings.removing(saved));
        }
        if (Math.max(saved.columnId(), requireNonNullElse(saved.targetId(), 0L))
                >= system.catalog().nextId()) {
            // This node's catalog is older than those columns.
            return false;
        }
        Optional<Table> table = saved.table(system.catalog());
        if (table.isEmpty()) {
            clusterings.retire(saved);
            return true;
        }
        if (saved.phase() == SavedClustering.Phase.CLEARING) {
            return removeMembers(clusterings.advancing(
                    saved, SavedClustering.Phase.SCANNING, null, clusterings.head(saved.tableId())));
        }
        return saved.phase() == SavedClustering.Phase.SCANNING ? scan(table.get()) : follow(table.get());
    }

    private boolean scan(Table table) {
        RowPage page = new RowPage(context, system, table, saved);
        String last = page.readAfter(saved.after(), pageSize()).orElse(null);
        return store(
                page,
                last == null ? SavedClustering.Phase.FOLLOWING : SavedClustering.Phase.SCANNING,
                last,
                saved.position());
    }

    private boolean follow(Table table) {
        int pageSize = pageSize();
        List<String> keys = new EventHistory(context.bus(), table.id())
                .next(
                        saved.position(),
                        pageSize,
                        events -> events.stream()
                                .limit(pageSize)
                                .map(event -> RowKeys.of(table, new Change(table, event)::value))
                                .toList());
        if (keys.isEmpty()) {
            return false;
        }
        RowPage page = new RowPage(context, system, table, saved);
        page.read(Set.copyOf(keys));
        return store(page, SavedClustering.Phase.FOLLOWING, null, saved.position() + keys.size());
    }

    private boolean store(RowPage page, SavedClustering.Phase phase, @Nullable String after, long position) {
        return commit(session -> {
            page.store(session);
            return clusterings.advancing(saved, phase, after, position);
        });
    }

    private boolean removeMembers(Write.Conditional afterTheLast) {
        return commit(session -> new ClusterMembers(system, saved).removeSome(session, mostRows())
                ? afterTheLast
                : clusterings.advancing(saved, saved.phase(), saved.after(), saved.position()));
    }

    /**
     * The lease is checked last. On a standalone MongoDB that locks the table of all leases, which other consumers need.
     *
     * @param work returns the write that records the step
     */
    private boolean commit(Function<WriteSession, Write.Conditional> work) {
        try {
            return context.transactions().run(session -> {
                WriteRequest fence =
                        WriteRequest.of(Scope.SYSTEM, lease.releasing(Json.object(), List.of()), work.apply(session));
                WriteReply reply = new RequestWrites(session, context.cipher(), system, fence).lockAndRun();
                if (reply.outcomes().stream().anyMatch(outcome -> outcome.affected() == 0)) {
                    throw new Superseded();
                }
                return true;
            });
        } catch (Superseded superseded) {
            return false;
        }
    }

    private int pageSize() {
        ClusterModel model = context.models().of(saved).model();
        return Math.clamp(
                Math.min(MOST_NUMBERS_READ / model.dimensions(), MOST_NUMBERS_COMPARED / model.cost()), 1, mostRows());
    }

    private int mostRows() {
        return Math.min(MOST_ROWS, system.limits().rowsPerWrite());
    }
}
