package dev.plinth.functions.workflow;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.functions.jobs.JobStatus;
import org.jspecify.annotations.Nullable;

/** One run of a workflow, with the code that it began with. */
record WorkflowRun(
        String id,
        String workflow,
        String database,
        String code,
        int timeoutMs,
        @Nullable JsonNode input,
        JobStatus status) {
    static final String TABLE = "_workflow_runs";
    static final String SIGNALS = "_workflow_signals";

    /** The most that an input, a result or a signal may take as JSON. */
    private static final int MOST_BYTES = 256 * 1024;

    static Filter is(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }

    static Filter isOpen(String id) {
        return Filter.and(is(id), JobStatus.among(JobStatus.RUNNING, JobStatus.WAITING));
    }

    /** Its steps, or its signals. */
    static Filter partsOf(String id) {
        return Filter.where("run", Operator.EQUAL, id);
    }

    static JsonNode bounded(String what, JsonNode value) {
        if (Json.bytes(value).length > MOST_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    what + " is larger than 256 KB. Keep it in a table, and pass its id.");
        }
        return value.isMissingNode() ? NullNode.getInstance() : value;
    }
}
