package dev.plinth.core.events;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.work.CompareAndSet;
import dev.plinth.core.work.Lease;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One {@link ChangeFollower}'s checkpoints, and the leases that let one node at a time advance them. Blocks. */
final class FollowerPositions {
    private static final String LEASES = "_follower_leases";
    private static final Duration LEASE = Duration.ofSeconds(6);

    /** How long a checkpoint outlives the wish for it, so that a node that is behind cannot remove one just made. */
    private static final Duration GRACE = Duration.ofMinutes(2);

    private final Bus bus;
    private final String prefix;
    private final SystemRecords<Checkpoint> checkpoints;

    record Checkpoint(long tableId, long position, @Nullable Instant expiresAt) {}

    FollowerPositions(Bus bus, String consumer) {
        this.bus = bus;
        this.prefix = consumer + ":";
        this.checkpoints = new SystemRecords<>(bus, Checkpoints.TABLE, Checkpoint.class, Selection.DEFAULT);
    }

    List<Checkpoint> all() {
        return checkpoints.list(Filter.where("id", Operator.STARTS_WITH, prefix));
    }

    Optional<Checkpoint> of(long tableId) {
        return checkpoints.first(is(tableId));
    }

    /** A checkpoint that exists stays where it is, and no longer expires. */
    void open(long tableId, long position) {
        String id = prefix + tableId;
        checkpoints.write(
                new Write.UpdateWhere(
                        Checkpoints.TABLE,
                        is(tableId),
                        Json.object().putNull(Checkpoints.EXPIRES_AT),
                        Json.object()
                                .put("id", id)
                                .put(Checkpoints.TABLE_ID, tableId)
                                .put(Checkpoints.POSITION, position)),
                new Write.Upsert(LEASES, Json.object().put("id", id).put("checkpoint", id), Selection.NOTHING));
    }

    void letExpire(long tableId) {
        ObjectNode expiry = Json.object()
                .put(Checkpoints.EXPIRES_AT, Instant.now().plus(GRACE).toString());
        new CompareAndSet(Checkpoints.TABLE, is(tableId), expiry).commit(bus);
    }

    Optional<Lease> lease(long tableId) {
        return Lease.take(bus, new CompareAndSet(LEASES, Filter.EVERYTHING, Json.object()), prefix + tableId, LEASE);
    }

    /** Sound only as a write of the table's lease, under which the position was read. */
    Write moveTo(long tableId, long position) {
        return new Write.UpdateWhere(
                Checkpoints.TABLE, is(tableId), Json.object().put(Checkpoints.POSITION, position), null);
    }

    private Filter is(long tableId) {
        return Filter.where("id", Operator.EQUAL, prefix + tableId);
    }
}
