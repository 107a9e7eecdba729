package dev.plinth.functions.workflow;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.filter.Filter;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The record of one named step of a run.
 *
 * @param readyAt when a sleep or a wait ends, a retry is due, or a worker's lease runs out
 * @param lease the token of the worker that holds it
 * @param task only for a step that is given to outside workers
 */
record WorkflowStep(
        long id,
        String runId,
        String name,
        Type type,
        JobStatus status,
        int attempts,
        @Nullable JsonNode result,
        @Nullable String error,
        @Nullable Instant readyAt,
        @Nullable String queue,
        @Nullable String lease,
        @Nullable Task task) {
    static final String TABLE = "_workflow_steps";
    static final String READY_AT = "readyAt";

    static final String LEASE = "lease";
    static final Selection FIELDS = new Selection(List.of(Selection.ALL, "runId"), List.of());

    /** Each is named as the function of {@code ctx} that makes it. */
    enum Type {
        STEP("step"),
        SLEEP("sleep"),
        SIGNAL("waitFor"),
        TASK("task");

        private final String label;

        Type(String label) {
            this.label = label;
        }

        @JsonValue
        String label() {
            return label;
        }
    }

    record Task(String workflow, JsonNode input, StepRetries retries, int leaseMs) {}

    /** Ends the steps that a run leaves open, which takes its tasks off their queues. */
    static Write cancellingAllOf(String run) {
        return new Write.UpdateWhere(
                TABLE,
                Filter.and(WorkflowRun.partsOf(run), JobStatus.among(JobStatus.RUNNING, JobStatus.WAITING)),
                JobStatus.CANCELLED.values(null).putNull(READY_AT).putNull(LEASE),
                null);
    }

    static ObjectNode succeeded(JsonNode result) {
        return JobStatus.SUCCESS.values(null).putNull(READY_AT).set("result", result);
    }

    boolean hasEnded() {
        return status == JobStatus.SUCCESS || status == JobStatus.FAILED;
    }

    /** The keys that the script's side reads. */
    ObjectNode answer() {
        return (hasEnded() ? status : JobStatus.WAITING).values(error).set("result", result);
    }
}
