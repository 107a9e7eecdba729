package dev.plinth.functions.cron;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.jobs.CronContract;
import dev.plinth.core.contract.jobs.CronContract.CronJobInput;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import dev.plinth.core.contract.jobs.JobStatus;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.functions.jobs.AdminEndpoints;
import dev.plinth.functions.jobs.AdminListing;
import dev.plinth.functions.jobs.JobCodeStore;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Admins' requests about cron jobs. Its methods block. */
public final class CronApi {
    private static final String NEWEST_FIRST = "-createdAt,-id";

    private final Clock clock;
    private final Cron cron;
    private final JobCodeStore codes;
    private final CatalogFollower catalogs;
    private final SystemRecords<CronJob> jobs;
    private final AdminListing runs;

    public CronApi(Bus bus, Cron cron, JobCodeStore codes, CatalogFollower catalogs) {
        this.clock = bus.clock();
        this.cron = cron;
        this.codes = codes;
        this.catalogs = catalogs;
        this.jobs = new SystemRecords<>(bus, CronJob.TABLE, CronJob.class, Selection.DEFAULT);
        this.runs = new AdminListing(bus, Cron.RUNS, CronContract.ShownCronRun.class);
    }

    public void serve(AdminEndpoints endpoints) {
        endpoints.answer(CronContract.LIST, JobRequest.Definitions::caller, this::list);
        endpoints.answer(CronContract.CREATE, this::create);
        endpoints.answer(CronContract.GET, request -> JobReply.of(shown(require(request.target()))));
        endpoints.answer(CronContract.UPDATE, this::update);
        endpoints.answer(CronContract.DELETE, this::delete);
        endpoints.answer(CronContract.RUN_NOW, this::runNow);
        endpoints.answerHistory(CronContract.RUNS, this::runs);
    }

    private JobReply list(JobRequest.Definitions request) {
        List<CronJob> all = jobs.list(Filter.EVERYTHING, SortKey.parse("name"), 0, Query.UNLIMITED);
        if (request.skipCode()) {
            return JobReply.of(all.stream().map(job -> job.shown(null)).toList());
        }
        Function<JobCodeStore.CodeHolder, String> code = codes.readAll(all);
        return JobReply.of(all.stream().map(job -> job.shown(code.apply(job))).toList());
    }

    private JobReply create(JobRequest request) {
        CronJobInput given = bind(new Form(request.body()));
        List<Write> writes = new ArrayList<>();
        ObjectNode values = values(given, request.scope().database(), null, writes);
        if (jobs.first(named(given.name())).isPresent()) {
            throw ErrorCode.UNIQUE_VIOLATION.because("A cron job has this name already. Change it with PATCH.");
        }
        return save(given, writes, new Write.Create(CronJob.TABLE, values, Selection.DEFAULT), List.of());
    }

    private JobReply update(JobRequest request) {
        CronJob old = require(request.target());
        CronJobInput given = bind(new Form(request.body()).over(shown(old)));
        if (!given.name().equals(old.name())) {
            throw Form.mistake("name", "cannot be changed; create another job");
        }
        List<Write> writes = new ArrayList<>();
        ObjectNode values = values(given, old.database(), old, writes);
        boolean stopsCalls = old.active() && !given.active() && old.action() instanceof CronAction.Http;
        return save(
                given,
                writes,
                new Write.Update(CronJob.TABLE, old.id(), values, null, Selection.DEFAULT),
                stopsCalls ? cron.pausing(old.id()) : List.of());
    }

    private static CronJobInput bind(Form form) {
        return RecordBinder.bind(CronAction.withoutOtherTypes(form), CronJobInput.class);
    }

    /** The order matters on a database with no transactions, where each write can be seen at once. */
    private JobReply save(CronJobInput given, List<Write> before, Write job, List<Write> after) {
        Write[] writes =
                Stream.of(before, List.of(job), after).flatMap(List::stream).toArray(Write[]::new);
        byte[] saved =
                requireNonNull(jobs.write(writes).get(before.size()).record()).json();
        cron.wake();
        return JobReply.of(Json.read(saved, CronJob.class).shown(given.code()));
    }

    /**
     * The values of the job's row. What has not changed is not checked again, so that a job that no longer works can
     * still be switched off.
     *
     * @param writes gets those that must commit with the row
     */
    private ObjectNode values(CronJobInput given, String defaultDatabase, @Nullable CronJob old, List<Write> writes) {
        Instant next = new Schedule(given.schedule(), given.timezone()).next(clock.instant());
        String database = requireNonNullElse(given.database(), defaultDatabase);
        CronAction action = CronAction.of(given);
        if (old == null || !actionOf(old).equals(action) || !old.database().equals(database)) {
            requireDatabase(database, old == null && given.database() == null);
            cron.check(action, database);
        }
        ObjectNode values = cron.wakeRequested()
                .put("name", given.name())
                .put("schedule", given.schedule())
                .put("timezone", given.timezone())
                .put("database", database)
                .put("once", given.once())
                .put("active", given.active());
        if (action instanceof CronAction.JavaScript script) {
            JobCodeStore.SavedCode code = codes.saving(script.code(), old);
            writes.addAll(code.writes());
            values.put(JobCodeStore.CODE_ID, code.id()).set("action", Json.tree(new CronAction.JavaScript("")));
        } else {
            values.putNull(JobCodeStore.CODE_ID).set("action", Json.tree(action));
        }
        boolean sameTicks = old != null
                && old.active() == given.active()
                && old.schedule().equals(given.schedule())
                && old.timezone().equals(given.timezone());
        return sameTicks ? values : values.put(CronJob.NEXT_RUN_AT, given.active() ? next.toString() : null);
    }

    private void requireDatabase(String name, boolean fromHeader) {
        Catalog catalog = catalogs.await();
        if (fromHeader) {
            catalog.requireDatabase(name);
        } else if (catalog.database(name).isEmpty()) {
            throw ErrorCode.DATABASE_NOT_FOUND.because(
                    "There is no database " + Json.excerpt(TextNode.valueOf(name)) + ". Check the job's \"database\".");
        }
    }

    private CronAction actionOf(CronJob job) {
        return job.action() instanceof CronAction.JavaScript
                ? new CronAction.JavaScript(codes.read(job))
                : job.action();
    }

    private CronContract.ShownCronJob shown(CronJob job) {
        return job.shown(codes.read(job));
    }

    private JobReply delete(JobRequest request) {
        CronJob job = require(request.target());
        jobs.write(new Write.Delete(CronJob.TABLE, job.id(), null), cron.cancelling(job.id()));
        return JobReply.EMPTY;
    }

    /** While an earlier request still waits to begin, that run is the answer and no other is added. */
    private JobReply runNow(JobRequest request) {
        CronJob job = require(request.target());
        Filter waiting = Filter.and(runsOf(job.id()), JobStatus.among(JobStatus.PENDING));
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

    /**
     * The runs of one job. They outlast it, so that the run of a {@code once} job can be seen: a name stands for the last
     * job that had it, and an earlier one is reached by its id.
     */
    private JobReply runs(JobRequest.History request) {
        String target = request.target();
        String job = jobs.first(named(target))
                .map(CronJob::id)
                .or(() -> jobOfNewestRun(named(target)))
                .or(() -> jobs.first(CronJob.is(target)).map(CronJob::id))
                .or(() -> jobOfNewestRun(runsOf(target)))
                .orElseThrow(() -> AdminListing.missing("cron job", target));
        return runs.page(request, runsOf(job), NEWEST_FIRST);
    }

    private Optional<String> jobOfNewestRun(Filter among) {
        return runs.first(among, NEWEST_FIRST).map(run -> run.path("job").asText());
    }

    private static Filter runsOf(String job) {
        return Filter.where("job", Operator.EQUAL, job);
    }

    private CronJob require(String name) {
        return jobs.first(named(name)).orElseThrow(() -> AdminListing.missing("cron job", name));
    }

    private static Filter named(String name) {
        return Filter.where("name", Operator.EQUAL, name);
    }
}
