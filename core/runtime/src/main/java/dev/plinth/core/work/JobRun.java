package dev.plinth.core.work;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One node's run of one job of a {@link JobQueue}. Its methods block. They write nothing, and return false, once the job
 * has been taken over, cancelled or deleted.
 */
public final class JobRun {
    private final String table;
    private final String id;
    private final Lease lease;

    JobRun(String table, String id, Lease lease) {
        this.table = table;
        this.id = id;
        this.lease = lease;
    }

    /** The job's id. */
    public String id() {
        return id;
    }

    /** Updates the job's row and makes the other writes, in one transaction. */
    public boolean commit(ObjectNode values, List<? extends Write> writes) {
        return lease.commit(values, writes);
    }

    /**
     * As {@link #commit}, and ends the run.
     *
     * @param next when the job is due again, or null for never. A wake that was requested during the run comes first
     */
    public boolean end(@Nullable Instant next, ObjectNode values, List<? extends Write> writes) {
        List<Write> all = new ArrayList<>(writes);
        all.add(new Write.UpdateWhere(
                table, notWoken(), Json.object().put(Dispatcher.DUE_AT, next == null ? null : next.toString()), null));
        return lease.release(values, all);
    }

    /** Ends the run and deletes the job, unless a wake was requested during the run. */
    public void discard() {
        lease.release(Json.object(), List.of(new Write.DeleteWhere(table, notWoken())));
    }

    private Filter notWoken() {
        return Filter.and(
                Filter.where("id", Operator.EQUAL, id), Filter.where(JobQueue.WAKE_REQUESTED, Operator.EQUAL, false));
    }
}
