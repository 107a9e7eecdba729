package dev.plinth.functions.cron;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.jobs.StatementsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Identifiers;
import dev.plinth.core.value.Values;
import dev.plinth.core.work.JobQueue;
import dev.plinth.core.work.JobRun;
import dev.plinth.functions.jobs.JobCodeStore;
import dev.plinth.functions.jobs.JobSettings;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import dev.plinth.functions.script.ScriptRunner;
import dev.plinth.functions.webhook.Deliveries;
import dev.plinth.functions.webhook.DeliverySource;
import dev.plinth.functions.webhook.WebhookMessage;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs cron jobs. A tick is claimed by the write that records its run and moves the job to its first tick from now, so
 * it fires once across nodes, and missed ticks merge. A job with a run under way starts no other.
 */
public final class Cron implements DeliverySource {
    public static final JobCodeStore.CodeUsers CODE_USERS =
            new JobCodeStore.CodeUsers(CronJob.TABLE, Filter.EVERYTHING);

    static final String RUNS = "_cron_runs";

    private static final int JOBS_AT_ONCE = 32;
    private static final int LONGEST_RESULT = 64 * 1024;

    private final Bus bus;
    private final JobSettings settings;
    private final JobCodeStore codes;
    private final ScriptRunner scripts;
    private final Deliveries deliveries;
    private final JobQueue jobQueue;
    private final SystemRecords<CronJob> jobs;
    private final SystemRecords<Run> runs;

    /** @param delivered whether it is an HTTP call, which ends when its delivery does */
    private record Run(String id, JobStatus status, boolean delivered) {}

    public Cron(Bus bus, JobSettings settings, JobCodeStore codes, ScriptRunner scripts, Deliveries deliveries) {
        this.bus = bus;
        this.settings = settings;
        this.codes = codes;
        this.scripts = scripts;
        this.deliveries = deliveries;
        this.jobQueue = new JobQueue(bus, "cron", CronJob.TABLE, settings.lease(), JOBS_AT_ONCE);
        this.jobs = new SystemRecords<>(bus, CronJob.TABLE, CronJob.class, Selection.DEFAULT);
        this.runs = new SystemRecords<>(bus, RUNS, Run.class, Selection.DEFAULT);
    }

    public Future<?> start() {
        return jobQueue.start(jobRun -> jobs.first(CronJob.is(jobRun.id())).ifPresent(job -> take(jobRun, job)));
    }

    public Future<?> stop() {
        return jobQueue.stop();
    }

    @Override
    public Optional<HttpTarget> receiver(String id) {
        return jobs.first(CronJob.is(id))
                .map(job -> job.action() instanceof CronAction.Http http ? http.receiver() : null);
    }

    /** A job that is switched off still has a receiver, because it can be run now. */
    @Override
    public boolean isOn(String id) {
        return jobs.first(CronJob.is(id))
                .filter(job -> job.active() && job.action() instanceof CronAction.Http)
                .isPresent();
    }

    @Override
    public List<Write> settle(String id, String eventId, @Nullable String error) {
        List<Write> writes = new ArrayList<>();
        writes.add(new Write.UpdateWhere(CronJob.TABLE, CronJob.is(id), jobQueue.wakeRequested(), null));
        writes.addAll(ending(id, eventId, null, error));
        return writes;
    }

    @Override
    public void settled() {
        wake();
    }

    /** See {@link JobQueue#wakeRequested}. */
    ObjectNode wakeRequested() {
        return jobQueue.wakeRequested();
    }

    void wake() {
        jobQueue.wake();
    }

    /** Refuses SQL or code that could not run. */
    void check(CronAction action, String database) {
        switch (action) {
            case CronAction.Sql sql ->
                bus.call(StatementsContract.VET, statements(sql, database)).await();
            case CronAction.JavaScript script -> scripts.check(script.code());
            case CronAction.Http _ -> {}
        }
    }

    /** Ends the open runs of a job that is deleted. */
    Write cancelling(String job) {
        return cancelling(job, "The job was deleted.");
    }

    /** Stops an HTTP job that is switched off. It loses its lease too, so a tick that is being claimed cannot begin. */
    List<Write> pausing(String job) {
        String reason = "The job was switched off.";
        return List.of(
                new Write.UpdateWhere(
                        CronJob.TABLE, CronJob.is(job), jobQueue.cancelled().setAll(wakeRequested()), null),
                cancelling(job, reason),
                deliveries.failing(job, reason));
    }

    private Write cancelling(String job, String reason) {
        return new Write.UpdateWhere(
                RUNS,
                open(job),
                settings.ended(JobStatus.CANCELLED, reason, bus.clock().instant()),
                null);
    }

    private void take(JobRun jobRun, CronJob job) {
        List<Run> open = runs.list(open(job.id()));
        Optional<Run> underWay =
                open.stream().filter(run -> run.status() == JobStatus.RUNNING).findFirst();
        if (underWay.isPresent() && underWay.get().delivered() && job.action() instanceof CronAction.Http) {
            jobRun.end(null, Json.object(), List.of());
        } else if (underWay.isPresent()) {
            String reason = "The run was interrupted, and may or may not have done its work.";
            jobRun.end(
                    bus.clock().instant(),
                    Json.object(),
                    ending(job.id(), underWay.get().id(), null, reason));
        } else if (!open.isEmpty()) {
            begin(jobRun, job, open.getFirst().id(), null);
        } else if (job.nextRunAt() != null
                && !job.nextRunAt().isAfter(bus.clock().instant())) {
            begin(jobRun, job, Identifiers.uuid(bus.clock().instant()).toString(), job.nextRunAt());
        } else {
            jobRun.end(job.nextRunAt(), Json.object(), List.of());
        }
    }

    /** @param tick null for a run that an admin asked for */
    private void begin(JobRun jobRun, CronJob job, String run, @Nullable Instant tick) {
        List<Write> writes = claiming(job, run, tick);
        if (job.action() instanceof CronAction.Http http) {
            writes.addAll(deliveries.queueing(List.of(
                    WebhookMessage.of(job.id(), job.name(), run, http.receiver().body()))));
            jobRun.end(null, Json.object(), writes);
            deliveries.wake();
        } else if (jobRun.commit(Json.object(), writes)) {
            jobRun.end(bus.clock().instant(), Json.object(), perform(job, run, tick));
        }
    }

    private List<Write> claiming(CronJob job, String run, @Nullable Instant tick) {
        Instant now = bus.clock().instant();
        ObjectNode started = JobStatus.RUNNING
                .values(null)
                .put("id", run)
                .put("job", job.id())
                .put("name", job.name())
                .put("delivered", job.action() instanceof CronAction.Http)
                .put("startedAt", now.toString());
        List<Write> writes = new ArrayList<>();
        if (tick != null) {
            started.put("scheduledAt", tick.toString());
            Instant next = new Schedule(job.schedule(), job.timezone()).next(now);
            Filter unchanged =
                    Filter.and(CronJob.is(job.id()), Filter.where(CronJob.NEXT_RUN_AT, Operator.EQUAL, tick));
            writes.add(new Write.UpdateWhere(
                    CronJob.TABLE, unchanged, Json.object().put(CronJob.NEXT_RUN_AT, next.toString()), null));
        }
        writes.add(new Write.Upsert(RUNS, started, Selection.NOTHING));
        return writes;
    }

    /** Runs SQL or a script, and gives the writes that end the run. */
    private List<Write> perform(CronJob job, String run, @Nullable Instant tick) {
        JsonNode result;
        Worker.progress(settings.cronTimeout());
        try {
            result = job.action() instanceof CronAction.Sql sql
                    ? Json.tree(bus.call(StatementsContract.RUN, statements(sql, job.database()))
                            .await())
                    : scripts.run(invocation(job, run, tick));
        } catch (PlinthException failure) {
            return ending(job.id(), run, null, failure.getMessage());
        }
        return ending(job.id(), run, canBeKept(result) ? result : null, null);
    }

    private static boolean canBeKept(JsonNode result) {
        return Json.bytes(result).length <= LONGEST_RESULT
                && Values.tryToCompare(ValueKind.JSON, result).isPresent();
    }

    private Invocation invocation(CronJob job, String run, @Nullable Instant tick) {
        ObjectNode values = Json.object();
        values.putObject("job")
                .put("name", job.name())
                .put("run", run)
                .put("scheduledAt", tick == null ? null : tick.toString());
        String code = codes.read(job);
        return Invocation.of(
                new Script("cron:" + job.id(), "cron job \"" + job.name() + "\"", code, settings.cronTimeout()),
                new Scope(job.database(), new Caller.Service()),
                values);
    }

    /** A run ends once: a replay of its delivery does not change it. */
    private List<Write> ending(String job, String run, @Nullable JsonNode result, @Nullable String error) {
        ObjectNode ended = settings.ended(
                error == null ? JobStatus.SUCCESS : JobStatus.FAILED,
                error,
                bus.clock().instant());
        Filter underWay = Filter.and(Filter.where("id", Operator.EQUAL, run), JobStatus.among(JobStatus.RUNNING));
        Write ending = new Write.UpdateWhere(RUNS, underWay, ended.set("result", result), null);
        Filter isOnce = Filter.and(CronJob.is(job), Filter.where("once", Operator.EQUAL, true));
        return error == null && jobs.first(isOnce).isPresent()
                ? List.of(ending, new Write.DeleteWhere(CronJob.TABLE, isOnce), cancelling(job))
                : List.of(ending);
    }

    private StatementsContract.Statements statements(CronAction.Sql sql, String database) {
        return new StatementsContract.Statements(database, sql.sql(), settings.cronTimeout());
    }

    private static Filter open(String job) {
        return Filter.and(
                Filter.where("job", Operator.EQUAL, job), JobStatus.among(JobStatus.PENDING, JobStatus.RUNNING));
    }
}
