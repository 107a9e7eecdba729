package dev.plinth.schema.change;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.work.Dispatcher;
import dev.plinth.core.work.WorkQueue;
import java.time.Duration;
import java.util.List;

/**
 * Cancels the open runs of cron jobs and workflows in databases that are dropped, so that none goes on in a new database
 * of the same name. It is done here because the functions service may be down during the drop.
 *
 * @param retention how long the cancelled runs are kept
 */
record DroppedJobRuns(Bus bus, Duration retention) {
    private static final Filter OPEN = JobStatus.among(JobStatus.PENDING, JobStatus.RUNNING, JobStatus.WAITING);

    /** Blocks. Call it while the cron jobs are still there. */
    List<Write> cancelling(List<String> databases) {
        if (databases.isEmpty()) {
            return List.of();
        }
        Filter dropped = Filter.where("database", Operator.IN, databases);
        List<String> jobs = new SystemRecords<>(
                        bus, DroppedScripts.CRON_JOBS, JsonNode.class, new Selection(List.of("id"), List.of()))
                .list(dropped).stream().map(job -> job.path("id").asText()).toList();
        ObjectNode ended = JobStatus.CANCELLED.ended(
                "The database was dropped.", bus.clock().instant(), retention);
        WorkQueue workflows = WorkQueue.of(bus, "_workflow_runs");
        return List.of(
                new Write.UpdateWhere(
                        "_cron_runs", Filter.and(Filter.where("job", Operator.IN, jobs), OPEN), ended, null),
                new Write.UpdateWhere(
                        workflows.table(),
                        Filter.and(dropped, OPEN),
                        workflows.unheld().putNull(Dispatcher.DUE_AT).setAll(ended),
                        null),
                new Write.UpdateWhere(
                        "_workflow_steps",
                        Filter.and(new Filter.At("run", dropped), OPEN),
                        JobStatus.CANCELLED.values(null).putNull("readyAt").putNull("lease"),
                        null));
    }
}
