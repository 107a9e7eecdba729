package dev.plinth.core.events;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.work.Lease;
import dev.plinth.core.work.WorkQueue;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A durable consumer's stored position in one table's events. It keeps later events from being deleted, and has a
 * {@link Lease} that lets one node at a time move it.
 *
 * @param id begins with the consumer's name and a colon
 */
public record Checkpoint(Bus bus, String id, long tableId) {
    private static final String LEASES = "_follower_leases";
    private static final Duration LEASE_TERM = Duration.ofSeconds(6);

    /** Creates the checkpoint, or moves it. */
    public Write savingAt(long position) {
        return new Write.Upsert(Checkpoints.TABLE, valuesAt(position), Selection.NOTHING);
    }

    /** Deletes the checkpoint, and with it every row that refers to it. */
    public Write deleting() {
        return new Write.DeleteWhere(Checkpoints.TABLE, row());
    }

    /**
     * Runs one step under the lease. Blocks. The step should read its position only now, and make its writes with
     * {@link Lease#release}. The lease is released afterwards in any case.
     *
     * @return the step's answer; false when another node holds the lease, or the checkpoint does not exist
     */
    public boolean withLease(Predicate<Lease> step) {
        WorkQueue leases = WorkQueue.of(bus, LEASES);
        return leases.claim(row(), LEASE_TERM)
                .or(() -> createMissingLeaseRow() ? leases.claim(row(), LEASE_TERM) : Optional.empty())
                .map(lease -> lease.renewedDuring(LEASE_TERM, () -> runAndRelease(step, lease)))
                .orElse(false);
    }

    ObjectNode valuesAt(long position) {
        return Json.object().put("id", id).put(Checkpoints.TABLE_ID, tableId).put(Checkpoints.POSITION, position);
    }

    Filter row() {
        return Filter.where("id", Operator.EQUAL, id);
    }

    private static boolean runAndRelease(Predicate<Lease> step, Lease lease) {
        try {
            return step.test(lease);
        } finally {
            if (!lease.isReleased()) {
                lease.release(Json.object(), List.of());
            }
        }
    }

    /** A checkpoint gets its lease row at first use. So one that was stored without it needs no migration. */
    private boolean createMissingLeaseRow() {
        Write create = new Write.Upsert(LEASES, Json.object().put("id", id).put("checkpoint", id), Selection.NOTHING);
        return new SystemRecords<>(bus, LEASES, JsonNode.class, Selection.DEFAULT)
                        .first(row())
                        .isEmpty()
                && SystemRecords.writeIf(
                        bus,
                        Scope.SYSTEM,
                        new Write.Conditional(Checkpoints.TABLE, row(), Json.object(), List.of(create)));
    }
}
