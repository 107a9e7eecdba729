package dev.plinth.core.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.List;

/**
 * An update of system records that other writes depend on: where its filter matches nothing, none of them is made.
 * Claims, leases and checkpoints are built on it.
 */
public record CompareAndSet(String table, Filter expected, ObjectNode values) {
    /** No table can have this field, so falling back on a record with it undoes the transaction, recognisably. */
    private static final String NO_MATCH = "(no match)";

    /** Blocks. Gives whether the filter matched, and so whether anything was written. */
    public boolean commit(Bus bus, List<? extends Write> dependent) {
        return commit(bus, Scope.SYSTEM, dependent);
    }

    /** @param scope of the service, in the database whose tables the dependent writes name */
    public boolean commit(Bus bus, Scope scope, List<? extends Write> dependent) {
        ObjectNode fallback = dependent.isEmpty() ? null : Json.object().put(NO_MATCH, true);
        List<Write> writes = new ArrayList<>();
        writes.add(new Write.UpdateWhere(table, expected, values, fallback));
        writes.addAll(dependent);
        try {
            WriteReply reply = bus.call(RecordsContract.WRITE, WriteRequest.of(scope, writes.toArray(Write[]::new)))
                    .await();
            return reply.outcomes().getFirst().affected() > 0;
        } catch (PlinthException refusal) {
            if (refusal.details().path("field").asText().equals(NO_MATCH)) {
                return false;
            }
            throw refusal;
        }
    }

    public boolean commit(Bus bus) {
        return commit(bus, List.of());
    }
}
