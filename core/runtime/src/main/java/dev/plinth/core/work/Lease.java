package dev.plinth.core.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * One node's hold on a system record, kept in its {@code holder} and {@code heldUntil} columns. It renews itself until
 * it is closed, and runs out if the node dies. Writes made through it fail once another node has taken it over. Its
 * methods block.
 */
public final class Lease implements AutoCloseable {
    public static final String HOLDER = "holder";
    public static final String HELD_UNTIL = "heldUntil";

    private final Bus bus;
    private final String table;
    private final Filter mine;
    private final long renewals;

    private Lease(Bus bus, String table, Filter mine, Duration length) {
        this.bus = bus;
        this.table = table;
        this.mine = mine;
        this.renewals = bus.vertx()
                .setPeriodic(
                        Math.max(1, length.toMillis() / 3),
                        _ -> bus.call(
                                RecordsContract.WRITE,
                                WriteRequest.of(
                                        Scope.SYSTEM, new Write.UpdateWhere(table, mine, until(length), null))));
    }

    /** Takes the record that the claim expects, unless it is held, and sets the claim's values with it. */
    public static Optional<Lease> take(Bus bus, CompareAndSet claim, String id, Duration length) {
        String holder = Identifiers.text();
        Filter record = Filter.where("id", Operator.EQUAL, id);
        boolean taken = new CompareAndSet(
                        claim.table(),
                        Filter.and(record, claim.expected(), free()),
                        until(length).put(HOLDER, holder).setAll(claim.values()))
                .commit(bus);
        Filter mine = Filter.and(record, Filter.where(HOLDER, Operator.EQUAL, holder));
        return taken ? Optional.of(new Lease(bus, claim.table(), mine, length)) : Optional.empty();
    }

    /** The records that nobody holds now. */
    public static Filter free() {
        return new Filter.Or(List.of(
                Filter.where(HELD_UNTIL, Operator.EQUAL, null),
                Filter.where(HELD_UNTIL, Operator.LESS, Instant.now())));
    }

    /** Updates the record and makes the other writes, in one transaction. Gives false if the lease was lost. */
    public boolean commit(ObjectNode values, List<? extends Write> writes) {
        return new CompareAndSet(table, mine, values).commit(bus, writes);
    }

    /** As {@link #commit}, and frees the record with it. */
    public boolean release(ObjectNode values, List<? extends Write> writes) {
        return commit(values.deepCopy().putNull(HOLDER).putNull(HELD_UNTIL), writes);
    }

    /** Stops renewing. A lease that was not released then runs out. */
    @Override
    public void close() {
        bus.vertx().cancelTimer(renewals);
    }

    private static ObjectNode until(Duration length) {
        return Json.object().put(HELD_UNTIL, Instant.now().plus(length).toString());
    }
}
