package dev.plinth.core.contract.jobs;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.http.ReceiverInput;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Expected;
import dev.plinth.core.json.Api.Hidden;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.PathSegment;
import dev.plinth.core.json.Api.StoredText;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Cron jobs and their runs. */
public final class CronContract {
    public static final Endpoint<JobRequest.Definitions, JobReply> LIST = JobRequest.Definitions.at("cron.list");
    public static final Endpoint<JobRequest, JobReply> CREATE = JobRequest.at("cron.create");
    public static final Endpoint<JobRequest, JobReply> GET =
            JobRequest.at("cron.get").asRead();
    public static final Endpoint<JobRequest, JobReply> UPDATE = JobRequest.at("cron.update");
    public static final Endpoint<JobRequest, JobReply> DELETE = JobRequest.at("cron.delete");
    public static final Endpoint<JobRequest, JobReply> RUN_NOW = JobRequest.at("cron.run");
    public static final Endpoint<JobRequest.History, JobReply> RUNS = JobRequest.History.at("cron.runs");

    private CronContract() {}

    /** The hidden keys are ignored, so that a job can be sent back as it was read. */
    @Doc("By its type, a job has `sql`, a receiver's keys, or `code`. The keys of the other types are not read.")
    @StoredText
    public record CronJobInput(
            @Hidden @Nullable JsonNode id,
            @PathSegment String name,
            @Doc("Five fields, or six with seconds first.") String schedule,
            @Default("UTC") String timezone,

            @Choices({"sql", "http", "script"}) @Expected("sql, http or script")
            String type,

            @Doc("Deletes the job after its first success.") @Default("false")
            boolean once,

            @Default("true") boolean active,
            @Nullable String database,
            @Nullable String sql,
            @Nullable String code,
            @Hidden @Nullable JsonNode nextRunAt,
            @Hidden @Nullable JsonNode createdAt,
            @JsonUnwrapped ReceiverInput receiver) {}

    @Named("CronJob")
    public record ShownCronJob(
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
            @JsonUnwrapped @Nullable ReceiverInput receiver) {}

    @Named("CronRun")
    public record ShownCronRun(
            String id,
            @Doc("The job's id.") String job,
            String name,

            @Choices({"pending", "running", "success", "failed", "cancelled"})
            String status,

            @OrNull Instant scheduledAt,
            @OrNull Instant startedAt,
            @OrNull Instant finishedAt,
            JsonNode result,
            @OrNull String error) {}
}
