package dev.plinth.core.contract.jobs;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Hidden;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.PathSegment;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Api.StoredText;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Workflows and their runs. */
public final class WorkflowContract {
    public static final Endpoint<JobRequest.Definitions, JobReply> LIST = JobRequest.Definitions.at("workflows.list");
    public static final Endpoint<JobRequest, JobReply> CREATE = JobRequest.at("workflows.create");
    public static final Endpoint<JobRequest, JobReply> GET =
            JobRequest.at("workflows.get").asRead();
    public static final Endpoint<JobRequest, JobReply> UPDATE = JobRequest.at("workflows.update");
    public static final Endpoint<JobRequest, JobReply> DELETE = JobRequest.at("workflows.delete");
    public static final Endpoint<JobRequest, JobReply> START = JobRequest.at("workflows.start");
    public static final Endpoint<JobRequest.History, JobReply> RUNS = JobRequest.History.at("workflows.runs");
    public static final Endpoint<JobRequest, JobReply> RUN =
            JobRequest.at("workflows.run").asRead();
    public static final Endpoint<JobRequest, JobReply> SIGNAL = JobRequest.at("workflows.signal");
    public static final Endpoint<JobRequest, JobReply> CANCEL = JobRequest.at("workflows.cancel");

    private WorkflowContract() {}

    /** The hidden keys are ignored, so that a workflow can be sent back as it was read. */
    @StoredText
    public record WorkflowInput(
            @Hidden @Nullable JsonNode id,
            @PathSegment String name,
            String code,

            @Range(min = 100, max = 1_800_000) @Default("30000")
            int timeoutMs,

            @Hidden @Nullable JsonNode createdAt,
            @Hidden @Nullable JsonNode updatedAt) {}

    public record WorkflowSummary(String id, String name, int timeoutMs, Instant createdAt, Instant updatedAt) {}

    @Named("Workflow")
    public record ShownWorkflow(@JsonUnwrapped WorkflowSummary summary, String code) {}

    /** A blank id is refused, and not taken as left out, since its sender counts on starting only one run. */
    public record RunRequest(
            @Doc("With the id of a run that is still kept, no other run starts.") @PathSegment @Nullable
            String id,

            @Nullable JsonNode input) {}

    public record SignalRequest(
            @PathSegment String name, @Nullable JsonNode payload) {}

    @Named("WorkflowRun")
    public record ShownRun(
            String id,
            String workflow,

            @Doc("Null for a run that version 0.1.0 started.") @OrNull
            String workflowId,

            String database,

            @Choices({"running", "waiting", "success", "failed", "cancelled"})
            String status,

            JsonNode input,
            JsonNode result,
            @OrNull String error,
            Instant createdAt,
            @OrNull Instant finishedAt) {}

    @Named("WorkflowStep")
    public record ShownStep(
            String name,
            @Choices({"step", "sleep", "waitFor", "task"}) String type,

            @Choices({"running", "waiting", "success", "failed", "cancelled"})
            String status,

            int attempts,
            JsonNode result,
            @OrNull String error,
            @OrNull String queue,
            @OrNull Instant readyAt,
            Instant updatedAt) {}

    public record RunWithSteps(@JsonUnwrapped ShownRun run, List<ShownStep> steps) {}
}
