package dev.plinth.core.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.filter.Filter;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/**
 * A claim on rows of a {@link WorkQueue}. Each write through it is one transaction, which is made only if the rows
 * still have its token. A method returns false when they do not: another holder has claimed them, or they were
 * released or deleted. An expired lease that nobody has taken over still works. Its methods block.
 */
public final class Lease {
    private final WorkQueue queue;
    private final String token;
    private final Filter rows;
    private volatile boolean released;

    Lease(WorkQueue queue, String token, Filter rows) {
        this.queue = queue;
        this.token = token;
        this.rows = rows;
    }

    public String token() {
        return token;
    }

    /** Matches the rows that it still holds. */
    public Filter rows() {
        return rows;
    }

    /** The same lease, on only those of its rows that match. */
    public Lease narrowedTo(Filter some) {
        return new Lease(queue, token, Filter.and(some, rows));
    }

    /** Makes it expire this long from now. */
    public boolean renew(Duration term) {
        return commit(queue.expiringIn(term), List.of());
    }

    /** Renews it three times in each term while the work runs, so that it expires only if this node stops. */
    public <T> T renewedDuring(Duration term, Supplier<T> work) {
        Bus bus = queue.bus();
        long timer = bus.vertx()
                .setPeriodic(
                        Math.max(1, term.toMillis() / 3),
                        _ -> bus.call(
                                RecordsContract.WRITE,
                                WriteRequest.of(Scope.SYSTEM, fenced(queue.expiringIn(term), List.of()))));
        try {
            return work.get();
        } finally {
            bus.vertx().cancelTimer(timer);
        }
    }

    /** Updates its rows and makes the other writes, and goes on holding the rows. */
    public boolean commit(ObjectNode values, List<? extends Write> writes) {
        return SystemRecords.writeIf(queue.bus(), Scope.SYSTEM, fenced(values, writes));
    }

    /** As {@link #commit}, and ends the lease. The rows are available at once, unless the values set a later expiry. */
    public boolean release(ObjectNode values, List<? extends Write> writes) {
        return release(Scope.SYSTEM, values, writes);
    }

    /** @param scope a service's, in the database whose tables the writes name */
    public boolean release(Scope scope, ObjectNode values, List<? extends Write> writes) {
        boolean made = SystemRecords.writeIf(queue.bus(), scope, releasing(values, writes));
        released = true;
        return made;
    }

    /** Whether {@link #release} has had its answer. */
    public boolean isReleased() {
        return released;
    }

    /** The write that {@link #release} makes, for a caller that commits it together with others. */
    public Write.Conditional releasing(ObjectNode values, List<? extends Write> writes) {
        return fenced(queue.unheld().setAll(values), writes);
    }

    private Write.Conditional fenced(ObjectNode values, List<? extends Write> writes) {
        return new Write.Conditional(queue.table(), rows, values, List.copyOf(writes));
    }
}
