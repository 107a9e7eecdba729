package dev.plinth.functions.workflow;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.functions.jobs.JobCodeStore;
import org.jspecify.annotations.Nullable;

/**
 * One run of a workflow, with the code that it began with.
 *
 * @param workflowId null in a run that version 0.1.0 started
 */
record WorkflowRun(
        String id,
        String workflow,
        @Nullable String workflowId,
        String database,
        @JsonProperty("code") String inlineCode,
        @Nullable String codeId,
        int timeoutMs,
        @Nullable JsonNode input,
        JobStatus status)
        implements JobCodeStore.CodeHolder {
    static final String TABLE = "_workflow_runs";
    static final String SIGNALS = "_workflow_signals";

    /** The most that an input, a result or a signal may take as JSON. */
    private static final int MOST_BYTES = 256 * 1024;

    static final Filter OPEN = JobStatus.among(JobStatus.RUNNING, JobStatus.WAITING);

    static Filter is(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }

    static Filter isOpen(String id) {
        return Filter.and(is(id), OPEN);
    }

    /** Its steps, or its signals. */
    static Filter partsOf(String id) {
        return Filter.where("run", Operator.EQUAL, id);
    }

    static JsonNode bounded(String what, @Nullable JsonNode value) {
        if (value == null || value.isMissingNode()) {
            return NullNode.getInstance();
        }
        if (Json.bytes(value).length > MOST_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    what + " is larger than 256 KB. Keep it in a table, and pass its id.");
        }
        return value;
    }
}
