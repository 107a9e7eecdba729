package dev.plinth.functions.cron;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.CronContract;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.http.HttpTarget;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.AdminListing;
import dev.plinth.functions.jobs.JobStatus;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Admins' requests about cron jobs. Its methods block. */
public final class CronApi {
    private static final List<String> KEYS = Stream.concat(
                    PathSyntax.list("id,name,schedule,timezone,type,once,active,database,sql,code,nextRunAt,createdAt")
                            .stream(),
                    HttpTarget.KEYS.stream())
            .toList();

    private final Clock clock;
    private final Cron cron;
    private final CatalogFollower catalogs;
    private final SystemRecords<CronJob> jobs;
    private final AdminListing runs;

    public CronApi(Bus bus, Cron cron, CatalogFollower catalogs) {
        this.clock = bus.clock();
        this.cron = cron;
        this.catalogs = catalogs;
        this.jobs = new SystemRecords<>(bus, CronJob.TABLE, CronJob.class, Selection.DEFAULT);
        this.runs = new AdminListing(
                bus, Cron.RUNS, PathSyntax.list("id,name,status,scheduledAt,startedAt,finishedAt,result,error"));
    }

    public void serve(AdminEndpoints endpoints) {
        endpoints.answer(CronContract.LIST, _ -> list());
        endpoints.answer(CronContract.CREATE, this::create);
        endpoints.answer(
                CronContract.GET,
                request -> new JobReply(require(request.target()).document()));
        endpoints.answer(CronContract.UPDATE, this::update);
        endpoints.answer(CronContract.DELETE, this::delete);
        endpoints.answer(CronContract.RUN_NOW, this::runNow);
        endpoints.answer(CronContract.RUNS, this::runs);
    }

    private JobReply list() {
        return new JobReply(Json.tree(jobs.list(Filter.EVERYTHING, SortKey.parse("name"), 0, Query.UNLIMITED).stream()
                .map(CronJob::document)
                .toList()));
    }

    private JobReply create(JobRequest request) {
        Form form = new Form(request.body());
        ObjectNode values = read(form, request.scope().database(), null);
        if (jobs.first(named(form.name("name"))).isPresent()) {
            throw ErrorCode.UNIQUE_VIOLATION.because("A cron job has this name already. Change it with PATCH.");
        }
        return save(new Write.Create(CronJob.TABLE, values, Selection.DEFAULT));
    }

    private JobReply update(JobRequest request) {
        CronJob old = require(request.target());
        Form form = new Form(request.body()).over(old.document());
        if (!form.name("name").equals(old.name())) {
            throw Form.mistake("name", "cannot be changed; create another job");
        }
        return save(
                new Write.Update(CronJob.TABLE, old.id(), read(form, old.database(), old), null, Selection.DEFAULT));
    }

    private JobReply save(Write write) {
        byte[] saved = requireNonNull(jobs.write(write).getFirst().record()).json();
        cron.wake();
        return new JobReply(Json.read(saved, CronJob.class).document());
    }

    /** What has not changed is not checked again, so that a job that no longer works can still be switched off. */
    private ObjectNode read(Form form, String defaultDatabase, @Nullable CronJob old) {
        String expression = form.allowing(KEYS).text("schedule");
        String timezone = form.optionalText("timezone").orElse("UTC");
        Instant next = new Schedule(expression, timezone).next(clock.instant());
        String database = form.optionalText("database").orElse(defaultDatabase);
        boolean active = form.flag("active", true);
        CronAction action = CronAction.read(form);
        if (old == null || !old.action().equals(action) || !old.database().equals(database)) {
            catalogs.await().requireDatabase(database);
            cron.check(action, database);
        }
        ObjectNode values = cron.wakeRequested()
                .put("name", form.name("name"))
                .put("schedule", expression)
                .put("timezone", timezone)
                .put("database", database)
                .put("once", form.flag("once", false))
                .put("active", active)
                .set("action", Json.tree(action));
        boolean sameTicks = old != null
                && old.active() == active
                && old.schedule().equals(expression)
                && old.timezone().equals(timezone);
        return sameTicks ? values : values.put(CronJob.NEXT_RUN_AT, active ? next.toString() : null);
    }

    private JobReply delete(JobRequest request) {
        CronJob job = require(request.target());
        jobs.write(new Write.Delete(CronJob.TABLE, job.id(), null), cron.cancelling(job.id()));
        return JobReply.EMPTY;
    }

    /** While an earlier request still waits to begin, that run is the answer and no other is added. */
    private JobReply runNow(JobRequest request) {
        CronJob job = require(request.target());
        Filter waiting = Filter.and(Filter.where("job", Operator.EQUAL, job.id()), JobStatus.among(JobStatus.PENDING));
        return new JobReply(runs.first(waiting).orElseGet(() -> {
            List<WriteReply.Outcome> written = jobs.write(
                    new Write.Update(CronJob.TABLE, job.id(), cron.wakeRequested(), null, Selection.NOTHING),
                    new Write.Create(
                            Cron.RUNS,
                            JobStatus.PENDING.values(null).put("job", job.id()).put("name", job.name()),
                            runs.selection()));
            cron.wake();
            return AdminListing.written(written.getLast());
        }));
    }

    /** They outlast their job, so that the run of a {@code once} job can be seen. */
    private JobReply runs(JobRequest request) {
        if (runs.first(named(request.target())).isEmpty()) {
            require(request.target());
        }
        return runs.page(request, named(request.target()), "-createdAt,-id", "status");
    }

    private CronJob require(String name) {
        return jobs.first(named(name)).orElseThrow(() -> AdminListing.missing("cron job", name));
    }

    private static Filter named(String name) {
        return Filter.where("name", Operator.EQUAL, name);
    }
}
