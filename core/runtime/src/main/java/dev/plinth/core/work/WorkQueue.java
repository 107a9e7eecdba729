package dev.plinth.core.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Identifiers;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The rows of a system table, as work that one holder at a time may do. This is the only claim protocol: jobs,
 * after-hooks, workflow tasks and event checkpoints all use it. Its methods block.
 *
 * <p>A claim writes a new random token and an expiry time into rows that nobody holds. Every write of the holder is
 * conditional on that token (fencing). So when a holder dies, its rows can be claimed again after the expiry; and when
 * a holder was only paused, it can no longer write once another has claimed them.
 *
 * @param tokenColumn the text column for the holder's token
 * @param expiryColumn the time column that keeps a row from being claimed. A table may also use it to put off a row
 *     that nobody holds, such as one that waits for a retry
 */
public record WorkQueue(Bus bus, String table, String tokenColumn, String expiryColumn) {
    /** For a table with the usual columns, {@code holder} and {@code heldUntil}. */
    public static WorkQueue of(Bus bus, String table) {
        return new WorkQueue(bus, table, "holder", "heldUntil");
    }

    /** The rows that can be claimed now. */
    public Filter available() {
        return new Filter.Or(List.of(
                Filter.where(expiryColumn, Operator.EQUAL, null),
                Filter.where(expiryColumn, Operator.LESS_OR_EQUAL, bus.clock().instant())));
    }

    /** Claims those of the rows that are available. Empty when none is. */
    public Optional<Lease> claim(Filter rows, Duration term) {
        return claim(rows, Filter.EVERYTHING, term, Json.object());
    }

    /**
     * As {@link #claim(Filter, Duration)}, and sets values with the claim.
     *
     * @param rows must stay true of the rows while they are held, as a filter on their keys does
     * @param expected must be true of them only at the moment of the claim
     */
    public Optional<Lease> claim(Filter rows, Filter expected, Duration term, ObjectNode values) {
        String token = Identifiers.text();
        ObjectNode held = expiringIn(term).put(tokenColumn, token).setAll(values);
        Write.Conditional claim =
                new Write.Conditional(table, Filter.and(rows, expected, available()), held, List.of());
        return SystemRecords.writeIf(bus, Scope.SYSTEM, claim)
                ? Optional.of(lease(token).narrowedTo(rows))
                : Optional.empty();
    }

    /** The lease of an earlier claim, for a holder that keeps only its token, such as an outside worker. */
    public Lease lease(String token) {
        return new Lease(this, token, Filter.where(tokenColumn, Operator.EQUAL, token));
    }

    /** The values that end a row's lease, whoever holds it. */
    public ObjectNode unheld() {
        return Json.object().putNull(tokenColumn).putNull(expiryColumn);
    }

    /** The values that keep a row from being claimed for this long. */
    public ObjectNode expiringIn(Duration term) {
        return Json.object().put(expiryColumn, bus.clock().instant().plus(term).toString());
    }
}
