package dev.plinth.gateway.jobs;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.Range;
import dev.plinth.gateway.body.Shape;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JSON of webhooks, cron jobs and workflows. The functions service reads and renders it. */
public final class JobDocuments {
    private JobDocuments() {}

    /** In a change, the keys that are left out keep their values, so none is required. */
    @Named("Receiver")
    public record ReceiverInput(
            @Nullable String url,
            @Default("POST") String method,
            @AnyOf({Headers.class, String.class}) @Nullable JsonNode headers,

            @Doc("A string is sent as it is, and anything else as JSON.") @Nullable
            JsonNode body,

            @Doc("The most tries, the first included.") @Range(min = 1, max = 100) @Default("5")
            int retryLimit,

            @Default("false") boolean jwtEnabled,

            @Doc("Signs each request. Generated when left out.") @Nullable
            String secret) {}

    interface Headers extends Map<String, String> {}

    @Doc("Where and how a webhook, a trigger or an HTTP cron job is sent.")
    public record SavedReceiver(
            String url,
            String method,
            Map<String, String> headers,

            @Doc("A string is sent as it is, and anything else as JSON.") @Nullable
            JsonNode body,

            @Doc("The most tries, the first included.") int retryLimit,
            boolean jwtEnabled,
            String secret) {}

    record WebhookInput(
            @Nullable String name,
            @Default("true") boolean active,
            @JsonUnwrapped ReceiverInput receiver) {}

    record Webhook(
            String id,
            String name,
            boolean active,
            Instant createdAt,
            Instant updatedAt,
            @JsonUnwrapped SavedReceiver receiver) {}

    record Delivery(
            long id,
            String webhook,
            String name,
            String eventId,
            @OrNull String database,
            @OrNull String collection,
            @OrNull String action,
            @OrNull String recordId,
            @Choices({"pending", "success", "failed"}) String status,
            int tries,
            @OrNull Integer responseStatus,
            @OrNull String error,
            @Doc("Kept until it has arrived.") @OrNull String payload,
            @OrNull Instant nextTryAt,
            Instant createdAt,
            @OrNull Instant finishedAt) {}

    @Doc("By its type, a job has `sql`, a receiver's keys, or `code`.")
    record CronJobInput(
            @Nullable String name,

            @Doc("Five fields, or six with seconds first.") @Nullable
            String schedule,

            @Default("UTC") String timezone,
            @Choices({"sql", "http", "script"}) @Nullable String type,

            @Doc("Deletes the job after its first success.") @Default("false")
            boolean once,

            @Default("true") boolean active,
            @Nullable String database,
            @Nullable String sql,
            @Nullable String code,
            @JsonUnwrapped ReceiverInput receiver) {}

    record CronJob(
            String id,
            String name,
            String schedule,
            String timezone,
            @Choices({"sql", "http", "script"}) String type,
            boolean once,
            boolean active,
            String database,
            @Nullable String sql,
            @Nullable String code,
            @Nullable Instant nextRunAt,
            Instant createdAt,
            @JsonUnwrapped ReceiverInput receiver) {}

    record CronRun(
            String id,
            String name,

            @Choices({"pending", "running", "success", "failed", "cancelled"})
            String status,

            @OrNull Instant scheduledAt,
            @OrNull Instant startedAt,
            @OrNull Instant finishedAt,
            JsonNode result,
            @OrNull String error) {}

    record WorkflowInput(
            @Nullable String name,
            @Nullable String code,
            @Default("30000") int timeoutMs) {}

    record Workflow(String id, String name, String code, int timeoutMs, Instant createdAt, Instant updatedAt) {}

    record RunRequest(
            @Doc("With the id of a run that is still kept, no other run starts.") @Nullable
            String id,

            @Nullable JsonNode input) {}

    record SignalRequest(String name, @Nullable JsonNode payload) {}

    record WorkflowRun(
            String id,
            String workflow,
            String database,

            @Choices({"running", "waiting", "success", "failed", "cancelled"})
            String status,

            JsonNode input,
            JsonNode result,
            @OrNull String error,
            Instant createdAt,
            @OrNull Instant finishedAt) {}

    record WorkflowStep(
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

    record RunWithSteps(@JsonUnwrapped WorkflowRun run, List<WorkflowStep> steps) {}

    /** As a page of records, but with no cursor. */
    record JobPage(int page, int perPage, long totalItems, long totalPages, List<JsonNode> items) {}

    static Shape pageOf(Class<?> item) {
        return new Shape.Enveloped(JobPage.class, "items", Shape.of(item));
    }
}
