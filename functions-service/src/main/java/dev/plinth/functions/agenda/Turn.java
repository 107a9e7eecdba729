package dev.plinth.functions.agenda;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.work.Lease;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One node's turn at one record of an {@link Agenda}. Its writes are made only while no other node has taken over. */
public final class Turn {
    private final String table;
    private final String id;
    private final Lease lease;

    Turn(String table, String id, Lease lease) {
        this.table = table;
        this.id = id;
        this.lease = lease;
    }

    public String id() {
        return id;
    }

    /** Blocks. Gives false if the turn is over: taken over, or its record withdrawn or deleted. */
    public boolean commit(ObjectNode values, List<? extends Write> writes) {
        return lease.commit(values, writes);
    }

    /**
     * As {@link #commit}, and ends the turn.
     *
     * @param next when the record is due again, unless it was stirred meanwhile; null for not until it is
     */
    public boolean end(@Nullable Instant next, ObjectNode values, List<? extends Write> writes) {
        List<Write> all = new ArrayList<>(writes);
        all.add(new Write.UpdateWhere(
                table, unstirred(), Json.object().put(Agenda.DUE_AT, next == null ? null : next.toString()), null));
        return lease.release(values, all);
    }

    /** Ends the turn and deletes its record, unless that was stirred meanwhile. */
    public void discard() {
        lease.release(Json.object(), List.of(new Write.DeleteWhere(table, unstirred())));
    }

    private Filter unstirred() {
        return Filter.and(Filter.where("id", Operator.EQUAL, id), Filter.where(Agenda.STIRRED, Operator.EQUAL, false));
    }
}
